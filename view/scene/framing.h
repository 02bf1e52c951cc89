/* What the camera frames, and the view that a bundle opens on. */
#pragma once

#include "view/scene/scene.h"

Sphere framing_bounds(const Scene *scene);

/* Gives the camera, the cut, the corner and the cortex's opacity a value where they are "auto". */
void framing_choose(Scene *scene);

/* A camera above and to one side, from which the point is near and a level cut through it shows. */
CameraAngles framing_angles_for(const Scene *scene, Vec3 point);
