/* FLIRT's matrices. They run between two images' voxels, scaled to millimetres, so they mean
 * nothing without those images. */
#pragma once

#include "common/error.h"
#include "common/volume.h"

/* From the input's own millimetres to the reference's. */
Affine flirt_in_world(Affine matrix, const Grid *input, const Grid *reference);

/* Reads the grid of the input or the reference, where FSL's way of naming tells which image that
 * is: "a2b.mat" lies beside "a.nii.gz" and "b.nii.gz". */
typedef enum { FLIRT_INPUT, FLIRT_REFERENCE } FlirtEnd;
bool flirt_find_grid(const char *matrix_path, FlirtEnd end, Grid *grid);
