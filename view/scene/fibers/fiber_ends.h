/* The ends of the shown fibres, as dots on the cortex. */
#pragma once

#include "view/scene/fibers/fibers.h"

/* Fills scene->fibers->ends. */
bool fiber_ends_find(Arena *arena, Scene *scene, Error *error);

/* Where the dot is drawn, given the inflation; false if its hemisphere is hidden. */
bool fiber_end_position(const Scene *scene, const FiberEnd *end, Vec3 *position);
