/* A fibre tract as a bundle holds it. Every pointer leads into the bundle. */
#pragma once

#include "common/tract_index.h"
#include "formats/bundle/bundle.h"

typedef struct {
    size_t count;
    Array name; /* read with array_text */
    const uint64_t *offsets;
    const uint32_t *members; /* group g has the streamlines from [offsets[g]] up to the next's */
} TractGroups;

typedef struct {
    const char *name;
    Streamlines streamlines;
    const uint8_t *rank, *point_error; /* see bake/stages/tracts/tract_detail.h */
    TractGroups groups;
} Tract;

size_t tracts_count(Bundle *bundle);

/* Names and groups alone, which touches none of the points. */
bool tracts_get_names(Bundle *bundle, size_t number, Tract *tract, Error *error);

bool tracts_get(Bundle *bundle, size_t number, Tract *tract, Error *error);

/* The index is validated against the tract. */
bool tracts_get_index(Bundle *bundle, size_t number, const Tract *tract, TractIndex *index,
                      Error *error);
