/* Flood fills of a grid. They pass through the faces that voxels share, and only into voxels that
 * are not 0 in `open`. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* Spreads the values that are not 0 into the voxels that are 0, nearest first, through at most
 * `steps` faces. */
enum { FLOOD_ALL_THE_WAY = INT32_MAX };
void flood_spread(const Grid *grid, const uint8_t *open, int steps, uint16_t *values);

/* 1 in the largest connected piece of the open voxels, and 0 elsewhere. */
uint8_t *flood_largest_piece(Arena *arena, const Grid *grid, const uint8_t *open);
