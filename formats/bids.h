/* BIDS file names, such as sub-01_space-T1w_stat-t_statmap.nii.gz: entities, and then a suffix. */
#pragma once

#include "common/text.h"

/* "T1w" for the key "space"; NULL if the file's name has no such entity. */
const char *bids_entity(Arena *arena, const char *path, const char *key);

/* The file beside it that has this ending, such as "_coordsystem.json", and whose entities are all
 * among its own. Of several it is the one with the most; NULL if there is none. */
const char *bids_companion(Arena *arena, const char *path, const char *ending);
