/* Real matrices from MATLAB files of level 4 and 5, which covers `save` up to -v7. */
#pragma once

#include "common/affine.h"
#include "common/cursor.h"

/* Column by column; any dimensions after the second count as further columns. */
typedef struct {
    const double *values;
    size_t rows, columns;
    size_t size[4]; /* of its first dimensions, in a file of level 5; 1 for those that it lacks */
} MatlabMatrix;

/* False if there is no whole numeric variable of that name. */
bool matlab_find_matrix(Arena *arena, Bytes file, const char *name, MatlabMatrix *matrix);

/* The upper three rows of a 4x4 matrix that is stored column by column. */
Affine matlab_affine(const double numbers[16]);

/* A matrix for voxels that count from 1, made into one for voxels that count from 0. */
Affine matlab_counting_from_zero(Affine matrix);

/* The type of the numbers in an element of level 5; false if it holds none. */
bool matlab_number_type(uint32_t code, NumberType *type);
