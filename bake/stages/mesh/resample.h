/* Carries values from one mesh's vertices to another's, through their registered spheres. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* What a vertex takes from the other mesh. The heaviest corner comes first. */
typedef struct {
    uint32_t corner[3];
    float weight[3];
} Blend;

/* Moves a sphere's vertices to a radius of 1 about the origin. */
Vec3 *resample_unit_sphere(Arena *arena, const Mesh *sphere);

/* For each of `count` points of the unit sphere, the face of the unit sphere `from` that it lies
 * on.
 */
Blend *resample_blends(Arena *arena, const Mesh *from, const Vec3 *points, size_t count);

/* Whether an icosahedron has that many vertices once it has been subdivided some times. */
bool resample_is_icosahedral(size_t vertex_count);

/* In fsaverage each order's vertices follow those of the order before. This gives the order before,
 * or false for a mesh that is not numbered so. */
bool resample_lower_order(Arena *arena, const Mesh *mesh, Mesh *lower);
