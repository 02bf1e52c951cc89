/* The user's cache of bundles that can be made again: standard brains, and what the viewer was
 * asked to open. It is bounded, and those that were used longest ago go first. */
#pragma once

#include "common/text.h"

/* Where the bundle belongs that this program makes from these words. Any word that names a file or
 * a folder counts with the sizes and times of all that it holds. */
bool cache_place(Arena *arena, TextList words, const char **path, Error *error);

/* Whether that bundle is there, and opens. It then counts as just used. */
bool cache_use(const char *path);

/* Waits for any other process that holds the cache, and holds it until the arena is freed. */
void cache_hold(Arena *arena, const char *path);

/* Brings the cache within its bound, but keeps this bundle. */
void cache_trim(const char *kept);
