/* An input whose values are on vertices or on regions, carried onto the subject. */
#pragma once

#include "bake/sources/placement.h"
#include "bake/stages/maps/site_layout.h"
#include "formats/image/afni.h"

typedef struct {
    PlacementTask input;
    const char *subject_folder; /* NULL if the subject came from no folder */
    Ribbon cortex[SIDE_COUNT];
    const uint16_t *vertex_region[SIDE_COUNT];
} SiteTask;

typedef struct SiteData {
    Sites sites;
    const uint16_t *vertex_region[SIDE_COUNT];
    PlacedVoxels voxels;      /* the last of the sites */
    SiteCells cells;          /* of the sites that are not in the cortex */
    Image header;             /* its volume is the row of the sites, without values */
    const AfniVolume *frames; /* the name and the statistic of each, or NULL */
    uint32_t given_count;     /* of the sites, those that the files speak of */
    uint32_t file_vertices;   /* of the file that was named */
    bool omits_wall;          /* the files themselves say where there is no cortex */
    bool is_parcelled;        /* one value stands on all vertices of a parcel */

    /* Fills a value for each site, or NaN for none. */
    void (*read_frame)(const struct SiteData *data, size_t frame, float *values);
    const void *source;
} SiteData;

/* Each finds the other hemisphere's file by itself, and logs what it matched. */
bool vertex_values_read(Arena *arena, const SiteTask *task, SiteData *data, Error *error);
bool region_values_read(Arena *arena, const SiteTask *task, SiteData *data, Error *error);
