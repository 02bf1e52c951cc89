/* Soft masks that weigh a drawn volume: the regions that clip it, and the selected area. */
#pragma once

#include "formats/bundle/atlas.h"
#include "formats/bundle/maps.h"
#include "view/settings/volumes.h"

/* 255 inside and 0 outside, with the edge where it passes half way. Beyond its grid it is 0. */
typedef ByteVolume Mask;

/* Blurred, so that the edge does not follow the voxels' steps. */
Mask mask_of_regions(Arena *arena, const LabelVolume *labels, const bool *is_chosen);

/* Reaches two voxels beyond the area where no other area is, to hold all of its glow. */
Mask mask_of_area(Arena *arena, const AreaVolume *areas, uint32_t area);

/* 0 outside and 1 inside, with a short slope between. */
float mask_weight(const Mask *mask, Vec3 voxel);

/* The area at a point of the world, or else of the nearest voxel within two; 0 if there is none. */
uint32_t area_near(const AreaVolume *areas, Vec3 point);

/* The regions that clip a volume, between the text of its look and a tick for each. */
typedef struct {
    Atlas atlas;
    bool *is_chosen; /* for each of its regions */
} RegionChoice;

/* Each word names regions, as region_names_mark takes it. */
bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error);

/* The text that reads as this choice. */
const char *region_choice_text(Arena *arena, const RegionChoice *choice);
