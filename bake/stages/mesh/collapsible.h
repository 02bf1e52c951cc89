/* A mesh that vertices can be taken out of, each by moving it onto a neighbour. This is the
 * connectivity alone: which collapses are good for the shape is for the caller to say. */
#pragma once

#include "bake/stages/mesh/half_edge.h"

enum { MOST_VALENCE = 14 }; /* a vertex with more neighbours stays, and no collapse makes one */

/* Faces keep their numbers. */
typedef struct {
    Mesh full;
    uint32_t face_count;     /* of those that remain */
    uint32_t *corner, *twin; /* for each half-edge */
    uint32_t *edge_of;       /* one that leaves each vertex; none if it is gone or at a defect */
} Collapsible;

/* Counter-clockwise. The face of edge[i] has the centre, neighbor[i] and the next neighbour. */
typedef struct {
    uint32_t center, edge[MOST_VALENCE], neighbor[MOST_VALENCE];
    int count;
} Ring;

/* For a place below twice the count. */
static inline int ring_wrap(const Ring *ring, int place) {
    return place < ring->count ? place : place - ring->count;
}

static inline bool collapsible_can_move(const Collapsible *mesh, uint32_t vertex) {
    return mesh->edge_of[vertex] != NO_HALF_EDGE;
}

Collapsible collapsible_create(Arena *arena, const HalfEdges *edges);

/* False if the vertex cannot be taken out. */
bool collapsible_ring(const Collapsible *mesh, uint32_t vertex, Ring *ring);

bool collapsible_keeps_topology(const Collapsible *mesh, const Ring *ring, int target);

/* Moves the centre onto neighbor[target], which must keep the topology. */
void collapsible_collapse(Collapsible *mesh, const Ring *ring, int target);

/* A copy of the remaining faces, over the full mesh's vertices. */
Mesh collapsible_mesh(Arena *arena, const Collapsible *mesh);
