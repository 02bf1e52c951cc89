/* Takes vertices out of a mesh for as long as it stays within a tolerance of the full one. */
#pragma once

#include "bake/stages/mesh/half_edge.h"

/* The full mesh. All of it must outlive the coarsener. */
typedef struct {
    const HalfEdges *edges;
    const Vec3 *normals;

    /* If these are given, the borders between regions keep to the tolerance too. */
    const uint16_t *region;
    const float *border_mm; /* a signed distance, which a renderer interpolates across a face */
} CoarsenerInput;

typedef struct Coarsener Coarsener;

Coarsener *coarsener_create(Arena *arena, CoarsenerInput input);

/* Goes on from where the last call stopped, so tolerances must not fall. Afterwards each vertex
 * that was taken out lies within the tolerance of the remaining faces, and the middle of each
 * face and edge lies within it of the full mesh. The topology stays as it was, defects included,
 * and no face is turned over. Returns how many faces remain. */
uint32_t coarsener_reduce(Coarsener *coarsener, float tolerance_mm);

/* A copy of the remaining faces, over the full mesh's vertices. */
Mesh coarsener_mesh(Arena *arena, const Coarsener *coarsener);
