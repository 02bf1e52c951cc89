/* How the vertices of any list of triangles, manifold or not, are linked. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { MOST_SEARCHED = 16 }; /* of the faces of one vertex, to bound the time */

/* The other corners of a face, as they follow the vertex. */
typedef struct {
    uint32_t next, last;
} Wedge;

/* The earlier vertices that predict one: two parallelograms a + b - c, which may be the same. With
 * none, all are one neighbour. */
typedef struct {
    uint32_t a[2], b[2], c[2];
} Stencil;

/* Each part is found when it is first asked for, and serves all the datasets on the mesh. */
typedef struct {
    Arena *arena;
    Mesh mesh;
    uint32_t *starts; /* of each vertex's wedges, which are in the order of their faces */
    Wedge *wedges;
    Stencil *stencils;
} Links;

void links_need_wedges(Links *links);
void links_need_stencils(Links *links);

/* The place among the wedges of the face with an edge between two vertices, or UINT32_MAX. */
static inline uint32_t links_find_edge(const Links *links, uint32_t from, uint32_t to) {
    uint32_t first = links->starts[from];
    for (uint32_t i = first; i < links->starts[from + 1] && i < first + MOST_SEARCHED; i++)
        if (links->wedges[i].next == to) return i;
    return UINT32_MAX;
}

/* The vertex opposite that edge, likewise. */
static inline uint32_t links_vertex_across(const Links *links, uint32_t from, uint32_t to) {
    uint32_t place = links_find_edge(links, from, to);
    return place == UINT32_MAX ? place : links->wedges[place].last;
}
