/* An analysis's statistic maps. */
#pragma once

#include "formats/image/image.h"

/* The paths of a folder's spmT_NNNN and spmF_NNNN images, in name order, one for each map. A folder
 * with none is an error. */
bool analysis_list_maps(Arena *arena, const char *folder, TextList *paths, Error *error);
