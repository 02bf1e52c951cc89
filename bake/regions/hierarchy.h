/* Arranges an atlas's regions as a tree. */
#pragma once

#include "bake/regions/table.h"

enum { HIERARCHY_MAX_GROUPS = 12 };

typedef struct {
    const char *name, *title;
} Group;

/* The groups that a region lies in, from below the root down. */
typedef struct {
    uint16_t row;
    int group_count;
    Group groups[HIERARCHY_MAX_GROUPS];
} Lineage;

/* In the order that the tree is to list them. */
typedef LIST(Lineage) LineageList;

/* Hemisphere, then lobe; or the hemisphere alone for an atlas whose names are mostly unknown. Only
 * rows that are present are listed. */
LineageList hierarchy_built_in(Arena *arena, const RegionTable *table, const bool *is_present);

/* From a table whose rows hold a region and then its groups, from the top down. Regions that it
 * leaves out go in a group of their own; `unlisted` counts them. */
bool hierarchy_read(Arena *arena, const char *path, const RegionTable *table,
                    const bool *is_present, LineageList *lineages, size_t *unlisted, Error *error);

typedef struct {
    const char *name, *title;
    uint32_t parent;
    uint16_t row; /* 0 for a group */
} Node;

typedef LIST(Node) NodeList;

/* Depth first from the root, "brain". Names are made unique and fit for a command line. */
NodeList hierarchy_nodes(Arena *arena, const RegionTable *table, const LineageList *lineages);
