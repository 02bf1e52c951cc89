/* The fibres that are shown. */
#pragma once

#include "view/scene/scene.h"

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
bool fibers_open(Scene *scene, Error *error);
bool fibers_update(Scene *scene, Error *error);

bool fibers_are_shown(const Scene *scene);

/* What to frame when no cortex is shown. */
Box fibers_bounds(const Scene *scene);
