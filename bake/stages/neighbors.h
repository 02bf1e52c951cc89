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
