/* An SPM analysis: finding its statistic maps, and what its SPM.mat says of each. */
#pragma once

#include "bake/log.h"
#include "bake/sources/meaning.h"

/* The paths of a folder's spmT_NNNN and spmF_NNNN images, in name order, one for each map. A folder
 * with none is an error. */
bool analysis_list_maps(Arena *arena, const char *folder, TextList *paths, Error *error);

/* The path of the SPM.mat beside a map, or NULL. */
const char *analysis_find_model(Arena *arena, const char *map_path);

/* The SPM.mat of one input, which is read when a map first needs it. Start from its first three. */
typedef struct {
    Arena *arena;
    Log *log;
    bool is_expected; /* the input is a whole analysis */
    bool is_tried;
    const SpmModel *model;
    const char *fault; /* why there is none */
} Analysis;

/* If SPM made the map and the SPM.mat beside it describes it, gives `meaning` that model, its exact
 * degrees of freedom and its contrast's whole name. Else sets its `model_fault`, and warns where a
 * model was to be expected. */
void analysis_describe(Analysis *analysis, const MeaningClues *clues, const char *role,
                       Meaning *meaning);
