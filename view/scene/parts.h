/* The parts of an atlas that are shown. */
#pragma once

#include "view/scene/scene.h"

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
bool parts_open(Scene *scene, Error *error);
bool parts_update(Scene *scene, Error *error);

/* Whether the parts stand in place of the cortex, and if so, what to frame. */
bool parts_replace_cortex(const Scene *scene);
Sphere parts_bounds(const Scene *scene);
