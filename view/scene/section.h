/* The face that a plane leaves on a solid: the cortex's cap, or the end of a slab. */
#pragma once

#include "common/kdtree.h"

typedef struct {
    Vec3 position, normal;
} SectionCorner;

/* Three for each triangle, counter-clockwise seen from the tip of its normal. */
typedef LIST(SectionCorner) SectionCorners;

enum { SECTION_MOST_BOUNDS = 48 };

typedef struct {
    Plane plane;
    Vec3 sweep; /* a unit vector within the plane */

    /* What lies beyond any of these is left out. */
    const Plane *bounds;
    int bound_count;
} SectionCut;

/* Appends triangles that cover where the contour's winding number is not 0, whatever its holes and
 * pieces. It may lack segments that lie wholly beyond a bound at right angles to the sweep. */
void section_fill(Arena *arena, const SegmentList *contour, SectionCut cut,
                  SectionCorners *corners);
