/* An analysis's statistic maps: finding them, and what their headers say of them. */
#pragma once

#include "formats/image/image.h"

typedef enum { STATISTIC_UNKNOWN, STATISTIC_T, STATISTIC_F, STATISTIC_Z } StatisticKind;

typedef struct {
    StatisticKind kind;
    double degrees[2];    /* of freedom: T has the first, F both; 0 where not known */
    const char *contrast; /* its name, or "" */
} Statistic;

/* The paths of a folder's spmT_NNNN and spmF_NNNN images, in name order, one for each map. A folder
 * with none is an error. */
bool analysis_list_maps(Arena *arena, const char *folder, TextList *paths, Error *error);

/* From SPM's description, else from NIfTI's intent. */
Statistic analysis_statistic(Arena *arena, const Image *image);
