/* The range of values in each small block of a volume, which tells a ray where there is nothing to
 * see. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

enum { BRICK_CELLS = 3 };

/* The layout of an int16 [K,J,I,2] dataset. */
typedef struct {
    int16_t low, high;
} Brick;

/* Brick (i, j, k) bounds the voxels from BRICK_CELLS * (i, j, k) to BRICK_CELLS further on, both
 * ends included, and so all that is interpolated between them. */
typedef struct {
    int size[3];
    const Brick *ranges;
} Bricks;

/* The size of a grid's bricks, without their ranges. */
Bricks bricks_for_grid(const Grid *grid);

Bricks bricks_of_steps(Arena *arena, const Grid *grid, const int16_t *steps);
Bricks bricks_of_bytes(Arena *arena, const ByteVolume *volume);
