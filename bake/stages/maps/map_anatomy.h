/* Ties a map to the anatomy by its values on the cortex. */
#pragma once

#include "common/drawn_volume.h"
#include "common/kdtree.h"

/* For each vertex, the strongest value on the line from `inner` to `outer`. */
float *map_on_vertices(Arena *arena, const DrawnVolume *map, const Vec3 *inner, const Vec3 *outer,
                       size_t vertex_count);

/* For each vertex of `outer`, the point beneath it on a surface that does not share its vertices.
 * Where none lies within a cortex's thickness, it is the vertex itself. */
Vec3 *map_points_beneath(Arena *arena, const KdTree *inner, const Mesh *outer, const Vec3 *normals);
