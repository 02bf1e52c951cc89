/* The triangles of the pieces that have been split into slabs, at one level of detail. */
#pragma once

#include "view/scene/parts/parts.h"
#include "view/scene/parts/section.h"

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
