/* The threshold of a map or a series: as asked for, or chosen from its header and its values. */
#pragma once

#include "bake/request.h"
#include "bake/sources/analysis.h"
#include "formats/bundle/maps.h"

/* Fills all of `info` but its title. A p value is one-sided, as SPM's are, and the same threshold
 * then serves negative values. A failure's message lacks the file's name. Not for threads: the
 * distributions' library keeps its state in globals. */
bool threshold_choose(Arena *arena, Threshold asked, const Statistic *statistic,
                      const Volume *volume, MapInfo *info, Error *error);

/* "T >= 3.175 (p < 0.001)" */
char *threshold_describe(Arena *arena, const MapInfo *info);

/* Widens info's lowest and highest to hold every finite value. */
void threshold_widen_range(MapInfo *info, const Volume *volume);
