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

/* The corner opposite the edge between two vertices; UINT32_MAX if no face has that edge. */
static inline uint32_t vertex_across(const Incidence *mesh, uint32_t from, uint32_t to) {
    uint32_t first = mesh->starts[from];
    for (uint32_t i = first; i < mesh->starts[from + 1] && i < first + MOST_SEARCHED; i++) {
        uint32_t second = next_corner(mesh->places[i]);
        if (mesh->corners[second] == to) return mesh->corners[next_corner(second)];
    }
    return UINT32_MAX;
}
