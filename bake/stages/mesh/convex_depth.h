/* How deep points lie within the convex hull of others. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { CONVEX_PLANES = 512 };

/* The planes that touch the hull, in directions spread evenly over the sphere. */
typedef struct {
    Plane planes[CONVEX_PLANES];
} ConvexHull;

ConvexHull *convex_hull_of(Arena *arena, const Mesh *meshes, size_t count);

/* Negative outside. For a brain it is within about a millimetre of the true distance. */
float convex_depth(const ConvexHull *hull, Vec3 point);
