/* A map on vertices or on regions as it is shown: a level for each site, and a volume of cells in
 * which the cap, the slices and picking meet those levels. */
#pragma once

#include "formats/bundle/cortex.h"
#include "formats/bundle/maps.h"

typedef struct {
    MapSites baked;      /* of kind SITES_GRID for any other map */
    Grid grid;           /* of the cells, with an empty rim */
    const float *values; /* the source's, for each site */
} ShownSites;

/* All but the values. */
bool shown_sites_get(Bundle *bundle, const char *group, ShownSites *sites, Error *error);

/* The only hemisphere that a map on vertices has values for, if the subject has two; else
 * SIDE_COUNT. */
Side shown_sites_only_side(const ShownSites *sites);

/* Each site's level under a rule, or NaN for no data. Where `areas` is given, a site that passes
 * the threshold but is in no area has fallen to the extent, and sinks to just under the threshold.
 */
const float *shown_sites_levels(Arena *arena, const ShownSites *sites, const MapInfo *rule,
                                const uint32_t *areas);

/* It holds only the levels that pass, and is never interpolated. */
DrawnVolume shown_sites_drawn(Arena *arena, const ShownSites *sites, const MapInfo *rule,
                              const float *levels);

/* The drawn steps, grown a few cells into the empty ones: as far as the surface of a part of the
 * cortex stands off the grey matter. */
const int16_t *shown_sites_spread(Arena *arena, const ShownSites *sites, const int16_t *steps);

/* From each site's area to each cell's. */
AreaVolume shown_sites_areas(Arena *arena, const ShownSites *sites, const uint32_t *areas);

/* The levels at a hemisphere's vertices, within `levels` or in the arena. */
const float *shown_sites_on_cortex(Arena *arena, const ShownSites *sites, const float *levels,
                                   Side side);

/* On the cerebellum or the deep structures: the level of each vertex's region, or of the first of
 * the map's voxels beneath it. */
const float *shown_sites_on_solid(Arena *arena, const ShownSites *sites, const float *levels,
                                  const CortexSurface *solid);
