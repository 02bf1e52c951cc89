/* Regions on a surface: cleaning them, and describing their borders. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* Smooths the borders of regions that were read from voxels, and gives each island to the region
 * around it. A region keeps its largest piece, and any other that is no mere speck beside it. */
void parcels_clean(const Mesh *mesh, uint16_t *region);

enum { PARCELS_BORDER_CAP_MM = 10 };

/* Each vertex's distance to the smoothed border of its region: positive if its region is the higher
 * of the two that meet there, never 0, and at most the cap. The border still passes between every
 * two neighbours of different regions. */
float *parcels_border_mm(Arena *arena, const Mesh *mesh, const uint16_t *region);
