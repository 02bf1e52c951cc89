/* An --atlas input: a volume of labels in world space, and their names. */
#pragma once

#include "bake/sources/placement.h"

typedef struct {
    Volume volume; /* whole numbers, never NaN: ids of `labels`, and 0 for none */

    /* One entry for each id but 0 that the volume holds, in rising order, at most LIMIT_LABELS.
     * One that no source names is called "Region 17". */
    LabelTable labels;
    Placement placement;
} AtlasSource;

/* Reads task->path. Names come from --names, a list beside the file, the file itself, or
 * FreeSurfer's table where the numbers are FreeSurfer's. */
bool atlas_source_load(Arena *arena, const PlacementTask *task, AtlasSource *atlas, Error *error);

/* The files beside an atlas that give its names and its colours, or NULL. */
const char *atlas_find_name_list(Arena *arena, const char *path);
const char *atlas_find_palette(Arena *arena, const char *path);
