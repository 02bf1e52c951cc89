/* Surfaces from volumes. Each is in world space, closed, manifold and counter-clockwise seen from
 * outside, also where it meets the edge of the grid and where the grid mirrors. It may have many
 * pieces, or no faces at all. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

typedef struct {
    float level;   /* values above it are inside; NaN is outside */
    int smoothing; /* rounds of smoothing that does not shrink: 0 for none, 10 hides voxels */
} IsosurfaceOptions;

Mesh isosurface_extract(Arena *arena, const Volume *volume, IsosurfaceOptions options);

/* The smooth surface around the voxels that are not 0. None of them is lost, however thin. */
Mesh isosurface_of_mask(Arena *arena, const ByteVolume *mask, int smoothing);
