#pragma once

#include "formats/bundle/bundle.h"
#include "view/scene/fiber_zones.h"

/* The voxels of an activation area or a region, and all within `reach_mm` of them, in the arena.
 * Fibres stop where the grey matter begins, so without some reach few would meet it. */
bool fiber_mask_make(Arena *arena, Bundle *bundle, const FiberZone *zone, float reach_mm,
                     Zone *mask, Error *error);
