/* The ways in which a user may name a region, which are the same in every setting and file. */
#pragma once

#include "formats/bundle/regions.h"

/* Each text is one word for a setting: spaces, commas and colons have become underscores. */
typedef struct {
    const char *name, *title, *sided_title;
    int32_t id;
} RegionName;

/* One for each row of a table of regions. */
typedef LIST(RegionName) RegionNames;

/* `side` is a Side, or SIDE_COUNT. */
RegionName region_name_make(Arena *arena, const char *name, const char *title, int side,
                            int32_t id);
RegionNames region_names_of(Arena *arena, const Regions *regions);

/* Sets is_named[row] for the regions that have the text as their name; failing those, as their
 * number; failing those, as their title, as their name without "lh." or "rh.", or as a pattern for
 * their name. Case is ignored. False if it names none. */
bool region_names_mark(RegionNames names, const char *text, bool *is_named);
