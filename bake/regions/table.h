/* A table of regions while it is being built. */
#pragma once

#include "bake/regions/lexicon.h"
#include "formats/label_table.h"

typedef struct {
    RegionMeaning meaning;
    Color color;
    bool has_color;
    int32_t id; /* in the source volume; 0 if it has none */
} Region;

/* Row 0 is no label. */
typedef LIST(Region) RegionTable;

RegionTable region_table_create(Arena *arena);

/* Appends a row. Fails if there would be more than a label volume can tell apart. */
bool region_table_add(Arena *arena, RegionTable *table, Region region, uint16_t *row, Error *error);

/* A source's entry as a region. */
Region region_of_entry(Arena *arena, const LabelEntry *entry);

/* A hemisphere's cortex where it has no parcel. */
Region region_of_bare_cortex(Arena *arena, Side side);

/* The first row with that name, or with that region's name and id; 0 if there is none. */
uint16_t region_table_find(const RegionTable *table, const char *name);
uint16_t region_table_find_same(const RegionTable *table, const Region *region);

/* Writes GROUP/name, title, color, kind, side and id. A region without a colour gets one, well
 * apart from its neighbours' in the table, and the same on both sides. */
void region_table_put(Arena *arena, const RegionTable *table, Bundle *bundle, const char *group);

/* Reads such a group back. */
bool region_table_get(Arena *arena, Bundle *bundle, const char *group, RegionTable *table,
                      Error *error);
