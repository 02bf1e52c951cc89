#include "bake/stages/mesh/neighbors.h"

#include <string.h>

#include "bake/stages/mesh/half_edge.h"

Neighbors neighbors_of_mesh(Arena *arena, const Mesh *mesh) {
    const uint32_t *offsets;
    uint32_t *vertex = half_edges_by_vertex(arena, mesh, &offsets);
    for (size_t n = 0; n < 3 * (size_t)mesh->face_count; n++)
        vertex[n] = half_edge_to(mesh, vertex[n]);
    return (Neighbors){offsets, vertex};
}

void neighbors_diffuse(const Neighbors *neighbors, uint32_t count, int rounds, float *values) {
    SCRATCH(scratch);
    float *before = arena_array(&scratch, float, count);
    for (int round = 0; round < rounds; round++) {
        memcpy(before, values, count * sizeof *values);
        for (uint32_t v = 0; v < count; v++) {
            uint32_t first = neighbors->offsets[v], end = neighbors->offsets[v + 1];
            float sum = before[v];
            for (uint32_t n = first; n < end; n++) sum += before[neighbors->vertex[n]];
            values[v] = sum / (float)(end - first + 1);
        }
    }
}
