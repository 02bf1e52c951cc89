/* Each vertex's neighbours, in flat lists for loops that visit them many times. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* Vertex v's neighbours are vertex[offsets[v]] up to vertex[offsets[v + 1]], in no order. */
typedef struct {
    const uint32_t *offsets, *vertex;
} Neighbors;

/* Lists the end of each half-edge under its start. On a closed mesh that gives each neighbour
 * once; an edge on the rim of an open one is listed one way only. */
Neighbors neighbors_of_mesh(Arena *arena, const Mesh *mesh);

/* In each round, every one of `count` vertices takes the mean of itself and its neighbours. */
void neighbors_diffuse(const Neighbors *neighbors, uint32_t count, int rounds, float *values);

/* The mean of a value over a vertex's neighbours, of which it needs one. */
static inline Vec3 neighbors_mean(const Neighbors *neighbors, const Vec3 *values, uint32_t vertex) {
    uint32_t first = neighbors->offsets[vertex], end = neighbors->offsets[vertex + 1];
    Vec3 sum = {0};
    for (uint32_t n = first; n < end; n++) sum = vec3_add(sum, values[neighbors->vertex[n]]);
    return vec3_scale(sum, 1 / (float)(end - first));
}
