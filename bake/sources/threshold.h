/* From a map's values and their meaning to what is shown of it: its levels, a threshold for each
 * sign, and the legend's words. */
#pragma once

#include "bake/sources/analysis.h"
#include "bake/sources/brain_extent.h"

typedef struct {
    const BrainExtent *brain;
    Log *log;
    const char *role;     /* for the log: "map 2" */
    MeaningClues clues;   /* but for its values: those of its image are taken */
    Analysis *analysis;   /* NULL for a series */
    uint32_t given_sites; /* of a map on sites: how many its files speak of */
} ThresholdTask;

typedef struct {
    Meaning meaning;
    MapInfo info;        /* all but its title */
    const float *levels; /* see map_info_level; but infinities are a finite level above the rest */
    bool keeps_all;      /* the thresholds are the weakest values that the map has */
    bool has_dust;       /* the values under the thresholds come from reslicing */
    NullModel model;
    Heights heights;
} Thresholded;

/* Logs what it assumes. */
bool threshold_choose(Arena *arena, const ThresholdTask *task, Thresholded *result, Error *error);

/* "T >= 3.175 (p < 0.001 in each tail)" */
char *threshold_describe(Arena *arena, const MapInfo *info);
