/* Notices an input that shows the head, since maps, series, atlases and masks are kept whole. */
#pragma once

#include "bake/sources/brain_extent.h"
#include "bake/sources/placement.h"

/* Warns of such a volume, which is in world space, and marks the bundle as one that may show a
 * face. */
void faces_check_input(const PlacementTask *task, const BrainExtent *brain, const Volume *volume);
