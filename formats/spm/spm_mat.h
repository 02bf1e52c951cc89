/* What an analysis's SPM.mat says of its search volume and its contrasts. */
#pragma once

#include "common/text.h"
#include "common/volume.h"

typedef struct {
    const char *name;
    const char *map_name; /* its image's name without a folder, or "" */
    char statistic;       /* 'T', 'F', another letter, or 0 */
    double degrees;       /* of freedom of an F's numerator; 0 if not given */
} SpmContrast;

/* All is finite, and all but the resel counts is positive. */
typedef struct {
    Grid grid;
    double error_degrees;
    double resels[4]; /* of each dimension; the first is the Euler characteristic */
    double fwhm_voxels[3];
    double search_voxels;
    const SpmContrast *contrasts;
    size_t contrast_count;
    size_t
        vertex_count; /* of an analysis on a surface, which has no grid and no smoothness; else 0 */
} SpmModel;

/* An error says what is wrong with the file, without its name or a remedy: "is cut short". */
bool spm_mat_read(Arena *arena, const char *path, SpmModel *model, Error *error);
