#pragma once

#include "common/arena.h"
#include "common/geometry.h"

typedef struct {
    const Vec3 *positions;
    const float *sulcal_depth_mm; /* how far each vertex has moved outwards; their mean is 0 */
} Inflation;

/* The mesh must be closed and manifold, with edges of about equal length. */
Inflation inflation_of_mesh(Arena *arena, const Mesh *mesh);
