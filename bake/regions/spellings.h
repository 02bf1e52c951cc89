/* Finds regions as other programs' tables spell them: "L_bankssts", "lh_bankssts_thickness" and
 * "ctx-lh-bankssts" are one. */
#pragma once

#include "formats/bundle/regions.h"

typedef struct {
    Arena *arena;
    Regions regions;
    const char **keys;
} RegionSpellings;

RegionSpellings region_spellings_of(Arena *arena, const Regions *regions);

/* A row of the regions, or 0. `side` serves a name that has none of its own. */
uint16_t region_spellings_find(const RegionSpellings *names, const char *name, Side side);

/* The measure that a name ends with, or "". */
const char *region_spelling_measure(const char *name);
