/* Cutting a volume down to what it holds. Boxes are in voxel coordinates, with both ends included,
 * and may reach beyond the grid: the voxels there are 0. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* The box around the voxels that are data, or for a mask not 0. Without any, the first voxel. */
Box volume_extent(const Volume *volume);
Box mask_extent(const ByteVolume *mask);

/* The part of a grid's lattice that covers a box, with each voxel split into `splits` along each
 * axis; and the same, unsplit. */
Grid grid_covering(const Grid *grid, Box voxels, const int splits[3]);
Grid grid_cropped(const Grid *grid, Box voxels);

/* A copy of the values on `grid`, of any type, that goes with grid_cropped for a box of whole
 * voxels. */
void *values_cropped(Arena *arena, const Grid *grid, const void *values, size_t item_size,
                     Box voxels);

/* UINT8_MAX in each voxel whose label is chosen, on the labels' own grid. */
ByteVolume mask_of_labels(Arena *arena, const LabelVolume *labels, const bool *is_chosen);
