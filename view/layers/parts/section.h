/* The faces that a cut leaves on a closed mesh. */
#pragma once

#include "common/kdtree.h"
#include "view/layers/parts/parts.h"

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

/* The triangles of the pieces that have been split into slabs, at one level of detail. */

typedef struct {
    size_t first, count;
} IndexRange;

typedef enum { CUT_LOW, CUT_HIGH, CUT_WALL, CUT_COUNT } CutFace;

typedef struct {
    IndexRange faces;           /* those that touch the slab, and so reach beyond it */
    IndexRange cuts[CUT_COUNT]; /* of the corners: its two ends, and a cylinder's wall */
} PieceShape;

typedef struct {
    PieceShape *pieces; /* one for each of the parts' pieces; a whole leaf's is empty */
    LIST(Face) faces;   /* over the atlas's vertices */
    SectionCorners corners;
} SlabShapes;

SlabShapes slab_shapes_make(Arena *arena, const Parts *parts, uint32_t level);
