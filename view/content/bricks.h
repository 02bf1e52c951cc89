/* The parts of a volume that have something to show at the live threshold. */
#pragma once

#include "formats/bundle/maps.h"

/* A box along the grid's axes. */
typedef struct {
    Vec3 center; /* in world space */
    Vec3 half_size_voxels;
} ShownBrick;

/* A voxel that is drawn in space with another value than its own. */
typedef struct {
    uint32_t index;
    int32_t step;
} Speck;

typedef struct {
    ShownBrick *items;
    size_t count, capacity;
    LIST(Speck) specks;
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

/* A peak that is thinner than a ray's step would be missed, so the voxels around it are made
 * specks, a little beyond the least value that shows. `tops` are where the colours end. */
void shown_bricks_add_specks(Arena *arena, ShownBricks *bricks, const DrawnVolume *volume,
                             const Peaks *peaks, LeastShown least, LeastShown tops);
