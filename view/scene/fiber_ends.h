/* The ends of the shown fibres, as dots on the cortex. */
#pragma once

#include "view/scene/fibers.h"

/* Fills scene->fibers->ends. `trees` start zeroed, and are got when first needed. */
bool fiber_ends_find(Arena *arena, Scene *scene, KdTree trees[SIDE_COUNT], Error *error);

/* Where the dot is drawn, given the inflation; false if its hemisphere is hidden. */
bool fiber_end_position(const Scene *scene, const FiberEnd *end, Vec3 *position);
