#include "bake/stages/mesh/neighbors.h"

Neighbors neighbors_of_mesh(Arena *arena, const Mesh *mesh) {
    /* A counting sort. Filling moves each start, kept one place late, to its right place. */
    uint32_t *offsets = arena_array(arena, uint32_t, (size_t)mesh->vertex_count + 2);
    uint32_t *vertex = arena_array(arena, uint32_t, 3 * (size_t)mesh->face_count);
    for (uint32_t f = 0; f < mesh->face_count; f++)
        for (int c = 0; c < 3; c++) offsets[mesh->faces[f].corner[c] + 2]++;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) offsets[v + 2] += offsets[v + 1];
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        for (int c = 0; c < 3; c++) vertex[offsets[corner[c] + 1]++] = corner[(c + 1) % 3];
    }
    return (Neighbors){offsets, vertex};
}
