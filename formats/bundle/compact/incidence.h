/* Finds the faces around each vertex of any list of triangles, manifold or not. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { MOST_SEARCHED = 16 }; /* of the faces of one vertex, to bound the time */

/* Which corners of faces, counted through all faces, each vertex stands at. */
typedef struct {
    const uint32_t *corners;
    uint32_t *starts, *places;
} Incidence;

static inline uint32_t next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline Incidence incidence_of(Arena *arena, const Mesh *mesh) {
    uint32_t count = 3 * mesh->face_count;
    Incidence found = {(const uint32_t *)mesh->faces,
                       arena_array(arena, uint32_t, (size_t)mesh->vertex_count + 2),
                       arena_array(arena, uint32_t, count)};
    for (uint32_t c = 0; c < count; c++) found.starts[found.corners[c] + 2]++;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) found.starts[v + 2] += found.starts[v + 1];
    for (uint32_t c = 0; c < count; c++) found.places[found.starts[found.corners[c] + 1]++] = c;
    return found;
}

/* The corner at which a face's edge between two vertices starts; UINT32_MAX if there is none. */
static inline uint32_t corner_of_edge(const Incidence *mesh, uint32_t from, uint32_t to) {
    uint32_t first = mesh->starts[from];
    for (uint32_t i = first; i < mesh->starts[from + 1] && i < first + MOST_SEARCHED; i++)
        if (mesh->corners[next_corner(mesh->places[i])] == to) return mesh->places[i];
    return UINT32_MAX;
}

/* The vertex opposite that edge, likewise. */
static inline uint32_t vertex_across(const Incidence *mesh, uint32_t from, uint32_t to) {
    uint32_t corner = corner_of_edge(mesh, from, to);
    return corner == UINT32_MAX ? corner : mesh->corners[next_corner(next_corner(corner))];
}
