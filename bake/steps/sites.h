/* For the steps of maps and series: inputs whose values are on vertices or on regions. */
#pragma once

#include "bake/sources/site_data.h"
#include "bake/steps/steps.h"

/* A hemisphere that the bundle lacks leaves the ribbon as it is. */
bool sites_get_cortex(Arena *arena, Bundle *bundle, Side side, Ribbon *ribbon, Error *error);

bool sites_recognize(const char *path);

/* Also puts /ribbon in the bundle, if it is not there yet. */
bool sites_read(Bake *bake, const PlacementTask *input, SiteData *data, Error *error);

/* Makes a thickness NaN on the medial wall. */
bool sites_clear_wall(Bake *bake, const SiteData *data, float *thickness, Error *error);

/* A map's sites and its values, which must stay as they are until the bundle is saved. */
void sites_put_map(Bake *bake, const SiteData *data, const float *values, const char *group);

/* A row of /regions; 0 if the site has none of its own. */
uint16_t sites_region(const SiteData *data, uint32_t site);
