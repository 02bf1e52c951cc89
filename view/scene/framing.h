/* The view that a bundle opens on: what "auto" means for the camera, the cut and the opacity. */
#pragma once

#include "view/scene/scene.h"

/* Gives the camera, the cut, the corner and the cortex's opacity a value where they are "auto". */
void framing_choose(Scene *scene);

/* The same for the camera alone, where parts stand in place of the cortex. It comes before they
 * are placed, because a picked slab turns to the camera. */
void framing_face_parts(Scene *scene);

/* A camera above and to one side, from which the point is near and a level cut through it shows. */
CameraAngles framing_angles_for(const Scene *scene, Vec3 point);

/* Whether a level cut through the point should open the brain from below, so that most stays. */
bool framing_is_low(const Scene *scene, Vec3 point);
