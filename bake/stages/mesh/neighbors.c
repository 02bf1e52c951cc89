#include "bake/stages/mesh/neighbors.h"

#include "bake/stages/mesh/half_edge.h"

Neighbors neighbors_of_mesh(Arena *arena, const Mesh *mesh) {
    const uint32_t *offsets;
    uint32_t *vertex = half_edges_by_vertex(arena, mesh, &offsets);
    for (size_t n = 0; n < 3 * (size_t)mesh->face_count; n++)
        vertex[n] = half_edge_to(mesh, vertex[n]);
    return (Neighbors){offsets, vertex};
}
