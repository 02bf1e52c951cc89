/* BIDS file names, such as sub-01_space-T1w_stat-t_statmap.nii.gz: entities, and then a suffix. */
#pragma once

#include "common/text.h"

/* "T1w" for the key "space"; NULL if the file's name has no such entity. */
const char *bids_entity(Arena *arena, const char *path, const char *key);

/* The file that has this ending, such as "_coordsystem.json", and whose entities are all among its
 * own. It lies beside it, or else in the nearest folder above it within its dataset. Of several it
 * is the one with the most entities; NULL if there is none. */
const char *bids_companion(Arena *arena, const char *path, const char *ending);

/* Its own JSON sidecar and those that it inherits, the nearest first. */
TextList bids_sidecars(Arena *arena, const char *path);

/* A member of the first of those that has it, as json_text gives it. A sidecar that cannot be read
 * is passed over. */
const char *bids_metadata(Arena *arena, const char *path, const char *key);
