/* Names a place, such as a peak, by the subject's regions. */
#pragma once

#include "formats/bundle/bundle.h"

typedef struct RegionLocator RegionLocator;

bool region_locator_get(Arena *arena, Bundle *bundle, const RegionLocator **found, Error *error);

/* A row of /regions, or 0: the grey matter at the point or nearest to it, and in cortex its parcel.
 * Where an atlas gave the regions, it is what that atlas says of the point. */
uint16_t region_locator_find(const RegionLocator *locator, Vec3 point);
