/* The settings table lists each viewer setting once. A row gives the member of Settings, the flag,
 * the line in a scene file, the panel's widget and the help. All that changes the picture is here,
 * so equal settings draw equal pictures.
 *
 * The rows are in settings/, a file for each group:
 *     SETTING(name, C type, option type, default, help, further members of Option...) */
#pragma once

#include "common/color.h"
#include "common/options.h"
#include "view/scene/settings/camera.h"
#include "view/scene/settings/context.h"
#include "view/scene/settings/cut.h"
#include "view/scene/settings/fibers.h"
#include "view/scene/settings/parts.h"
#include "view/scene/settings/volumes.h"

typedef enum { HEMISPHERE_BOTH, HEMISPHERE_LEFT, HEMISPHERE_RIGHT, HEMISPHERE_COUNT } Hemisphere;
typedef enum { STYLE_ILLUSTRATIVE, STYLE_VOLUME, STYLE_INK, STYLE_AUTO } Style;
typedef enum { DETAIL_FULL, DETAIL_DRAG } Detail;
typedef enum { GESTURE_FRAME_OFF, GESTURE_FRAME_ON, GESTURE_FRAME_AUTO } GestureFrame;
typedef enum {
    BACKGROUND_DARK,
    BACKGROUND_GRAY,
    BACKGROUND_LIGHT,
    BACKGROUND_TRANSPARENT
} Background;

typedef struct {
#define SETTING(name, Type, ...) Type name;
#include "view/scene/settings/all.def"
#undef SETTING
} Settings;

extern const OptionTable settings_table;

/* Whether a choice lets things of this side show. SIDE_COUNT, neither, always may. */
static inline bool hemisphere_shows(Hemisphere choice, Side side) {
    return side == SIDE_COUNT || choice != (side == SIDE_LEFT ? HEMISPHERE_RIGHT : HEMISPHERE_LEFT);
}

static inline OptionTarget settings_target(Settings *settings) {
    return (OptionTarget){settings_table, settings};
}
