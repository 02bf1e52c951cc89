/* The subject's regions while step_regions works them out. */
#pragma once

#include "bake/regions/table.h"
#include "bake/stages/labels/ribbon.h"

typedef struct {
    Ribbon ribbon;    /* has no vertices if the hemisphere is absent */
    uint16_t *region; /* for each vertex; all 0 until there are parcels */
    bool has_parcels;
    uint16_t bare_cortex; /* the row for this side's cortex outside any parcel */
} ParcelledSide;

typedef struct {
    RegionTable table;
    ParcelledSide side[SIDE_COUNT];
    LabelVolume segmentation; /* rows of the table; may have no values */
} Parcellation;

/* The segmentation with the cortex painted in and dilated, at about a millimetre. It has no values
 * if there is neither a segmentation nor a surface. */
LabelVolume parcellation_labels(Arena *arena, const Parcellation *parcellation);

/* The share of mid-thickness vertices that lie in their own side's cortex in the segmentation. NaN
 * if there is nothing to compare. */
double parcellation_agreement(const Parcellation *parcellation);
