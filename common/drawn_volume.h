/* A map as it is drawn: resampled finely enough that trilinear filtering shows no voxels, with
 * bricks that tell a ray where there is nothing to see. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

enum { BRICK_CELLS = 3, DRAWN_MAX_STEP = INT16_MAX };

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

/* Its outermost voxels are 0. */
typedef struct {
    Grid grid;
    const int16_t *steps;
    float unit; /* value = step * unit */
    Bricks bricks;
} DrawnVolume;

/* NaN and 0 both count as no data. A blob that borders on them reaches `threshold` at the faces
 * of its voxels. */
DrawnVolume drawn_volume_make(Arena *arena, const Volume *source, float threshold);

/* Trilinear, at voxel coordinates; 0 outside. */
float drawn_volume_sample(const DrawnVolume *volume, Vec3 voxel);
float bytes_sample(const ByteVolume *volume, Vec3 voxel);

/* The size of a grid's bricks, without their ranges. */
Bricks bricks_for_grid(const Grid *grid);

Bricks bricks_of_bytes(Arena *arena, const ByteVolume *volume);
