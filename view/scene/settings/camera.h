/* The types of the settings in camera.def. */
#pragma once

#include "common/options.h"

/* In degrees. Yaw 0 looks at the face, and 90 at the subject's left side; pitch 90 looks down.
 * Both are NaN for "auto", until the scene is updated. */
typedef struct {
    float yaw, pitch;
} CameraAngles;

typedef struct {
    const char *name;
    CameraAngles angles;
} NamedView;

enum { NAMED_VIEW_COUNT = 6 };
extern const NamedView named_views[NAMED_VIEW_COUNT];

extern const OptionType option_camera;
