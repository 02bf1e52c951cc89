#pragma once

#include "bake/stages/mesh/half_edge.h"

/* A unit normal for each vertex: the mean of its faces' normals (Jainek 2007, section 4.1). One
 * that has no faces, or whose faces cancel, points up. */
Vec3 *normals_of_vertices(Arena *arena, const HalfEdges *edges);
