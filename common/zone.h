/* A zone is a part of space that selects the streamlines passing through it. */
#pragma once

#include "common/streamlines.h"
#include "common/volume.h"

typedef enum { ZONE_BOX, ZONE_SPHERE, ZONE_MASK } ZoneKind;

typedef struct {
    ZoneKind kind;
    Box bounds; /* around the zone; a box is its own */
    Sphere sphere;
    ByteVolume mask; /* not 0 inside */
    Affine voxel_from_world;
} Zone;

Zone zone_of_box(Box box);
Zone zone_of_sphere(Sphere sphere);
Zone zone_of_mask(ByteVolume mask); /* keeps the pointer to its values */

/* A box or a sphere that holds all within a margin of the zone; and one that stays that far inside
 * it, which a mask or a small zone does not have. */
Zone zone_around(const Zone *zone, float margin_mm);
bool zone_within(const Zone *zone, float margin_mm, Zone *inner);

/* A stretch of a segment, whose ends are at 0 and 1. */
typedef struct {
    float enter, leave;
} Stretch;

/* From where the segment first enters the zone to where it last leaves; false if it misses. Exact
 * for boxes and spheres. A mask is tried four times in each voxel's length. */
bool zone_clip_segment(const Zone *zone, Segment segment, Stretch *inside);

/* Also true where a segment crosses the zone with no point inside it. */
bool zone_meets_polyline(const Zone *zone, Polyline line);

typedef enum { OVERLAP_NONE, OVERLAP_MAYBE, OVERLAP_WHOLE } Overlap;

/* How much of the box is in the zone. */
Overlap zone_overlap(const Zone *zone, Box box);
