/* Filters for arrays on a grid of cubic voxels. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* Voxels of that size along the world's axes, over a box. */
Grid field_grid(Box box, float voxel_mm);

static inline float field_voxel_mm(const Grid *grid) {
    return (float)grid->world_from_voxel.m[0][0];
}

/* Trilinear, and averaged where the volume is the finer of the two. */
float *field_resample(Arena *arena, const Volume *volume, const Grid *grid);

/* In place. Nearly a Gaussian, whose variance is half a square voxel for each round. */
void field_blur(const Grid *grid, float *values, int rounds);

/* To the nearest voxel that is not 0: exact up to `reach_mm`, and `reach_mm` beyond. */
float *field_distance_mm(Arena *arena, const Grid *grid, const uint8_t *seeds, float reach_mm);

/* 1 in the mask's largest body: the piece that a ball of that radius can sweep without leaving the
 * mask, and so without the sheets and crumbs around it. */
uint8_t *field_largest_body(Arena *arena, const Grid *grid, const uint8_t *mask, float radius_mm);
