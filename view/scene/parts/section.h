/* The faces that a cut leaves on a closed mesh. */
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

/* Appends triangles that cover what the mesh encloses of the plane, whatever its holes and pieces.
 * The mesh may lack faces that lie wholly beyond a bound at right angles to the sweep. */
void section_fill(Arena *arena, const Mesh *mesh, SectionCut cut, SectionCorners *corners);
