/* One face of a mesh, by its corners. */
#pragma once

#include "common/geometry.h"

typedef struct {
    Vec3 corner[3];
} Triangle;

static inline Triangle triangle_at(const Vec3 *positions, Face face) {
    const uint32_t *corner = face.corner;
    return (Triangle){{positions[corner[0]], positions[corner[1]], positions[corner[2]]}};
}

static inline Triangle mesh_triangle(const Mesh *mesh, uint32_t face) {
    return triangle_at(mesh->positions, mesh->faces[face]);
}

/* Points outwards, and is as long as twice the area. */
static inline Vec3 triangle_cross(Triangle t) {
    return vec3_cross(vec3_sub(t.corner[1], t.corner[0]), vec3_sub(t.corner[2], t.corner[0]));
}

/* Zero for a triangle without area. */
static inline Vec3 triangle_normal(Triangle t) {
    return vec3_unit(triangle_cross(t));
}

static inline Vec3 triangle_center(Triangle t) {
    return vec3_scale(vec3_add(vec3_add(t.corner[0], t.corner[1]), t.corner[2]), 1.0f / 3);
}

static inline Box triangle_box(Triangle t) {
    return box_with_point(box_with_point((Box){t.corner[0], t.corner[0]}, t.corner[1]),
                          t.corner[2]);
}

static inline Vec3 triangle_point(Triangle t, const float weight[3]) {
    Vec3 point = vec3_step(t.corner[0], vec3_sub(t.corner[1], t.corner[0]), weight[1]);
    return vec3_step(point, vec3_sub(t.corner[2], t.corner[0]), weight[2]);
}

/* The weights of the point's foot on the triangle's plane, and whether that is within the triangle.
 * Without area they are NaN, and it is not. */
static inline bool triangle_project(Triangle t, Vec3 point, float weight[3]) {
    Vec3 ab = vec3_sub(t.corner[1], t.corner[0]), ac = vec3_sub(t.corner[2], t.corner[0]);
    Vec3 normal = vec3_cross(ab, ac), to_point = vec3_sub(point, t.corner[0]);
    float scale = 1 / vec3_dot(normal, normal);
    weight[1] = scale * vec3_dot(normal, vec3_cross(to_point, ac));
    weight[2] = scale * vec3_dot(normal, vec3_cross(ab, to_point));
    weight[0] = 1 - weight[1] - weight[2];
    return min_float(min_float(weight[1], weight[2]), weight[0]) >= 0;
}

/* Where the ray's line meets the triangle, from either side. A line through an edge that two
 * triangles share meets at least one of them. */
bool triangle_hit(Triangle t, Ray ray, float *distance, float weight[3]);

/* The triangle's point nearest to `point`, and its weights. */
Vec3 triangle_nearest(Triangle t, Vec3 point, float weight[3]);
