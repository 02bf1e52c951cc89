/* The parts of a volume that have something to show at the live threshold. */
#pragma once

#include "common/drawn_volume.h"

/* A box along the grid's axes. */
typedef struct {
    Vec3 center; /* in world space */
    Vec3 half_size_voxels;
} ShownBrick;

typedef struct {
    const ShownBrick *items;
    size_t count;
    Box bounds; /* around them all, in world space */
} ShownBricks;

/* The sizes, in steps, from which values show: INFINITY if that sign does not. */
typedef struct {
    float positive, negative;
} LeastShown;

/* Outside the bricks, no value that trilinear filtering gives shows. `bytes`, unless it is NULL,
 * stands in for the volume's steps. */
ShownBricks shown_bricks_find(Arena *arena, const DrawnVolume *volume, const uint8_t *bytes,
                              LeastShown least);
