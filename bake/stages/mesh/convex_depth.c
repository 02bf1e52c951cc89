/* A convex body is the intersection of its supporting half-spaces, so a point's depth is its least
 * distance to their planes. The directions lie on a Fibonacci spiral. */
#include "bake/stages/mesh/convex_depth.h"

ConvexHull *convex_hull_of(Arena *arena, const Mesh *meshes, size_t count) {
    const double golden_angle = PI * (3 - sqrt(5));
    ConvexHull *hull = arena_new(arena, ConvexHull);
    for (int i = 0; i < CONVEX_PLANES; i++) {
        double z = 1 - (2 * i + 1.0) / CONVEX_PLANES, across = sqrt(1 - z * z);
        Plane plane = {vec3_of((float)(across * cos(i * golden_angle)),
                               (float)(across * sin(i * golden_angle)), (float)z),
                       -INFINITY};
        for (const Mesh *mesh = meshes; mesh < meshes + count; mesh++)
            for (uint32_t v = 0; v < mesh->vertex_count; v++)
                plane.offset = max_float(plane.offset, vec3_dot(plane.normal, mesh->positions[v]));
        hull->planes[i] = plane;
    }
    return hull;
}

float convex_depth(const ConvexHull *hull, Vec3 point) {
    float depth = INFINITY;
    for (int i = 0; i < CONVEX_PLANES; i++)
        depth = min_float(depth, -plane_distance(hull->planes[i], point));
    return depth;
}
