/* A map as it is drawn: resampled finely enough that trilinear filtering shows no voxels. */
#pragma once

#include "common/bricks.h"

enum { DRAWN_MAX_STEP = INT16_MAX };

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
