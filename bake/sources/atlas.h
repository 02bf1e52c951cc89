/* An --atlas input: a volume of labels in world space, and their names. */
#pragma once

#include "bake/sources/placement.h"

typedef struct {
    /* One entry for each id but 0 that the file holds, in rising order, fewer than LIMIT_LABELS.
     * One that no source names is called "Region 17". */
    LabelTable labels;
    LabelVolume volume; /* cropped; entry n is the value n + 1, and 0 is none */
    Placement placement;
} AtlasSource;

/* Reads task->path: a volume of labels, or a frame of probabilities for each region. Names come
 * from
 * --names, a list beside the file, the file itself, or FreeSurfer's table where the numbers are
 * FreeSurfer's. */
bool atlas_source_load(Arena *arena, const PlacementTask *task, AtlasSource *atlas, Error *error);

/* The same in silence, for a step that needs an atlas before step_atlas tells of it. */
bool atlas_source_preview(Arena *arena, Bundle *bundle, const Input *input, AtlasSource *atlas,
                          Error *error);

/* The files beside an atlas that may give its names, the likeliest first. */
TextList atlas_find_name_lists(Arena *arena, const char *path);

/* The one that may give its colours, or NULL. */
const char *atlas_find_palette(Arena *arena, const char *path);
