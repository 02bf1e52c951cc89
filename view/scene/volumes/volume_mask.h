/* Soft masks that weigh a volume as it is drawn: the regions that clip it, and the selected area.
 */
#pragma once

#include "formats/bundle/maps.h"
#include "formats/bundle/regions.h"

/* 255 inside and 0 outside, with the edge where it passes half way. Beyond its grid it is 0. */
typedef ByteVolume Mask;

/* Blurred, so that the edge does not follow the voxels' steps. */
Mask mask_of_regions(Arena *arena, const LabelVolume *labels, const bool *is_chosen);

/* Reaches two voxels beyond the area where no other area is, to hold all of its glow. */
Mask mask_of_area(Arena *arena, const AreaVolume *areas, uint32_t area);

/* 0 outside and 1 inside, with a short slope between; as shaders/volumes.glsl has it. */
float mask_weight(const Mask *mask, Vec3 voxel);

/* The area at a point, or else of the nearest voxel within two; 0 if there is none. */
uint32_t area_near(const AreaVolume *areas, Vec3 voxel);
