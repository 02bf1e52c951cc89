/* The camera (Jainek 2007, section 8.1).
 *
 * It is described from its target rather than from its eye, so that the orthographic view is the
 * ordinary case of an eye infinitely far away, and things at the target keep their size whatever
 * the perspective. "Depth" is in mm along `forward`, from the plane through the target: negative
 * towards the eye. Pixels count from the picture's top left corner, and the first pixel's centre is
 * (0.5, 0.5). The axes right, up and -forward are right-handed, so no view is mirrored. */
#pragma once

#include "view/settings/settings.h"

typedef struct {
    Vec3 target, right, up, forward;
    float convergence;  /* 1 / the eye's distance from the target; 0 is orthographic */
    float parallax;     /* for stereo: the eye's step to the right over its distance */
    float mm_per_pixel; /* at depth 0 */
    float zoom;         /* the setting, or what "auto" has led to */
    float near, far;    /* the depths that hold the scene */
    int width, height;
} Camera;

typedef struct {
    float x, y, depth;
} ScreenPoint;

/* At zoom 1, `bounds` just fits the picture's shorter side, whichever way the camera looks. Here
 * "auto" counts as 1; plan_camera knows the scene's shape, and does better. */
Camera camera_make(const Settings *settings, Sphere bounds, int width, int height);

/* The unit vector from the target to the eye, and back. */
Vec3 camera_angles_direction(CameraAngles angles);
CameraAngles camera_angles_toward(Vec3 direction);

/* How many times larger than at the target a pixel is at this depth; not above 0 behind the eye. */
static inline float camera_spread(const Camera *camera, float depth) {
    return 1 + depth * camera->convergence;
}

ScreenPoint camera_project(const Camera *camera, Vec3 point);

/* The ray through a pixel position, starting at the near depth. */
Ray camera_ray(const Camera *camera, float x, float y);

/* The unit vector along which the camera sees a point. */
Vec3 camera_sight(const Camera *camera, Vec3 point);
