/* What was asked. A row of a settings table gives the flag, the line in a scene file, the panel's
 * widget and the help. All that changes the picture is a setting, so equal settings draw equal
 * pictures. Only app/ and the layers' controls change them, and "auto" stays "auto" here.
 *
 * settings.def has the rows that are shared, and each layer those that it alone reads:
 *     SETTING(name, C type, option type, default, help, further members of Option...) */
#pragma once

#include "common/warp.h"
#include "view/settings/layout.h"
#include "view/settings/volumes.h"

typedef enum { ASPECT_NONE, ASPECT_LATERAL, ASPECT_MEDIAL } Aspect;

/* In degrees. Yaw 0 looks at the face, and 90 at the subject's left side; pitch 90 looks down.
 * Both are NaN for "auto", and for an aspect of whichever hemisphere is shown. */
typedef struct {
    float yaw, pitch;
    Aspect aspect;
} CameraAngles;

typedef struct {
    const char *name;
    CameraAngles angles;
} NamedView;

enum { NAMED_VIEW_COUNT = 6 };
extern const NamedView named_views[NAMED_VIEW_COUNT];

typedef struct {
    enum { PLANE_NONE, PLANE_SET, PLANE_AUTO } state;
    Plane plane;
} PlaneCut;

/* Bits 0, 1 and 2 of corner_toward choose the high end of x, y and z. */
enum { CORNER_AUTO = 8 };

typedef enum { HEMISPHERE_BOTH, HEMISPHERE_LEFT, HEMISPHERE_RIGHT, HEMISPHERE_COUNT } Hemisphere;
typedef enum { STYLE_ILLUSTRATIVE, STYLE_VOLUME, STYLE_INK, STYLE_AUTO } Style;
typedef enum { BELOW_HIDE, BELOW_FADE } BelowThreshold;
typedef enum { CORTEX_AUTO, CORTEX_REGIONS, CORTEX_CURVATURE, CORTEX_PLAIN } CortexColor;
typedef enum { DETAIL_FULL, DETAIL_DRAG } Detail;
enum { ANTIALIAS_AUTO }; /* the other choices are their own numbers */
typedef enum { GESTURE_FRAME_OFF, GESTURE_FRAME_ON, GESTURE_FRAME_AUTO } GestureFrame;
typedef enum {
    BACKGROUND_DARK,
    BACKGROUND_GRAY,
    BACKGROUND_LIGHT,
    BACKGROUND_TRANSPARENT,
    BACKGROUND_AUTO
} Background;

enum { LAYER_SETTINGS_ROOM = 4096 };

typedef struct {
#define SETTING(name, Type, ...) Type name;
#include "view/settings/settings.def"
#undef SETTING

    /* What "mni:" places are read by. While it is NULL they are only checked, and noted here. */
    const MniSpace *mni;
    bool has_unread_places;

    /* Each layer's own struct of settings has a place here, so that a copy holds all. */
    _Alignas(max_align_t) unsigned char of_layers[LAYER_SETTINGS_ROOM];
} Settings;

extern const OptionTable shared_settings;

/* Whether a choice lets things of this side show. SIDE_COUNT, neither, always may. */
static inline bool hemisphere_shows(Hemisphere choice, Side side) {
    return side == SIDE_COUNT || choice != (side == SIDE_LEFT ? HEMISPHERE_RIGHT : HEMISPHERE_LEFT);
}
