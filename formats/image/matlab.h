/* Real matrices from MATLAB files of level 4 and 5, which covers `save` up to -v7. */
#pragma once

#include "common/file.h"

/* Column by column; any dimensions after the second count as further columns. */
typedef struct {
    const double *values;
    size_t rows, columns;
} MatlabMatrix;

/* False if there is no whole numeric variable of that name. */
bool matlab_find_matrix(Arena *arena, Bytes file, const char *name, MatlabMatrix *matrix);
