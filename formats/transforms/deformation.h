/* Nonlinear transforms, as a grid of positions: SPM's y_ and iy_ images, its older _sn.mat, and
 * ANTs' .h5 or pair of files. */
#pragma once

#include "common/arena.h"
#include "common/error.h"
#include "common/volume.h"

typedef enum { GRID_SPACE_UNTOLD, GRID_SPACE_MNI, GRID_SPACE_SUBJECT } GridSpace;

/* Each voxel holds where it lies in the other space, in RAS millimetres, or NaN. */
typedef struct {
    Grid grid;
    const Vec3 *positions;
    GridSpace grid_space;   /* as far as the format tells */
    bool is_called_inverse; /* by its name or its description; not every inverse is */
} Deformation;

/* Whether the name ends as one of these formats', and not as a matrix's. */
bool deformation_is_named_so(const char *path);

bool deformation_read(Arena *arena, const char *path, Deformation *deformation, Error *error);
