/* The subject's table of regions, as a bundle holds it. Every pointer leads into the bundle. */
#pragma once

#include "common/color.h"
#include "formats/bundle/bundle.h"

typedef enum {
    REGION_NONE, /* row 0 */
    REGION_CORTEX,
    REGION_WHITE_MATTER,
    REGION_FLUID,     /* ventricles and their like */
    REGION_DEEP,      /* thalamus, putamen, hippocampus, ... */
    REGION_HINDBRAIN, /* cerebellum and brain stem */
    REGION_KIND_COUNT
} RegionKind;

typedef struct {
    size_t count;
    Array name;  /* "lh.superiorfrontal"; read with array_text */
    Array title; /* "Superior frontal" */
    const Color *color;
    const uint8_t *kind; /* a RegionKind */
    const uint8_t *side; /* a Side, or SIDE_COUNT for neither */
    const int32_t *id;   /* its number in the source volume; 0 if it has none */
} Regions;

/* Every bundle has the table, with row 0 at least. */
bool regions_get(Bundle *bundle, Regions *regions, Error *error);

/* One that holds that row and nothing else. */
Bundle *regions_empty_bundle(Arena *arena);

/* A table of the same form in another group, such as an atlas's. */
bool regions_get_group(Bundle *bundle, const char *group, Regions *regions, Error *error);

/* "Right precentral": the title with its side. */
char *regions_full_title(Arena *arena, const Regions *regions, size_t row);

/* The same for a title and a Side (or SIDE_COUNT) that are not in a table. */
char *regions_sided_title(Arena *arena, const char *title, int side);
