/* The zones that are no shapes, as masks. */
#pragma once

#include "view/scene/scene.h"

/* The voxels of an activation area or a region, and all within the setting fiber_reach of them.
 * Fibres stop where the grey matter begins, so without some reach few would meet it. */
bool fiber_mask_make(Arena *arena, const Scene *scene, const FiberZone *zone, Zone *mask,
                     Error *error);
