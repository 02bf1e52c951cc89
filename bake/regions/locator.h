/* Names a place, such as a peak, by the subject's regions. */
#pragma once

#include "bake/regions/table.h"
#include "formats/bundle/atlas.h"

/* Each array of flags has one for each row of its table. */
typedef struct {
    RegionTable table;
    LabelVolume labels; /* no values if the bundle has none */
    bool *is_region, *is_gray, *is_parcel[SIDE_COUNT];

    Atlas source; /* the atlas that gave the regions; its labels have no values if none did */
    bool *is_source_region;
} RegionLocator;

bool region_locator_get(Arena *arena, Bundle *bundle, RegionLocator *locator, Error *error);

/* A row of /regions, or 0: the grey matter at the point or nearest to it, and in cortex its parcel.
 * Where an atlas gave the regions, it is what that atlas says of the point. */
uint16_t region_locator_find(const RegionLocator *locator, Vec3 point);
