/* Boxes, planes, rays and triangle meshes. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "common/vec3.h"

typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_COUNT } Side;

/* "lh" or "rh", as in file and dataset names. */
static inline const char *side_name(Side side) {
    return side == SIDE_LEFT ? "lh" : "rh";
}

/* The side that "left", "lh", "l" and so on name, in any case; or else SIDE_COUNT. */
Side side_of_word(const char *word, size_t length);

typedef struct {
    Vec3 low, high;
} Box;

typedef struct {
    Vec3 center;
    float radius;
} Sphere;

/* The points p with normal . p = offset. The normal has length 1. */
typedef struct {
    Vec3 normal;
    float offset;
} Plane;

/* The direction has length 1. */
typedef struct {
    Vec3 origin, direction;
} Ray;

typedef struct {
    Vec3 from, to;
} Segment;

/* Counter-clockwise seen from outside. */
typedef struct {
    uint32_t corner[3];
} Face;

/* A view of arrays that someone else owns: an arena, or a bundle's mapping. */
typedef struct {
    const Vec3 *positions;
    const Face *faces;
    uint32_t vertex_count, face_count;
} Mesh;

static inline Box box_empty(void) {
    return (Box){vec3_of(INFINITY, INFINITY, INFINITY), vec3_of(-INFINITY, -INFINITY, -INFINITY)};
}

static inline bool box_is_empty(Box box) {
    return !(box.low.x <= box.high.x && box.low.y <= box.high.y && box.low.z <= box.high.z);
}

static inline Box box_with_point(Box box, Vec3 point) {
    return (Box){vec3_min(box.low, point), vec3_max(box.high, point)};
}

static inline Box box_union(Box a, Box b) {
    return (Box){vec3_min(a.low, b.low), vec3_max(a.high, b.high)};
}

static inline Box box_intersection(Box a, Box b) {
    return (Box){vec3_max(a.low, b.low), vec3_min(a.high, b.high)};
}

static inline Box box_padded(Box box, float margin) {
    Vec3 pad = vec3_of(margin, margin, margin);
    return (Box){vec3_sub(box.low, pad), vec3_add(box.high, pad)};
}

static inline Vec3 box_center(Box box) {
    return vec3_mix(box.low, box.high, 0.5f);
}

static inline Vec3 box_size(Box box) {
    return vec3_sub(box.high, box.low);
}

static inline float box_longest_side(Box box) {
    Vec3 size = box_size(box);
    return max_float(max_float(size.x, size.y), size.z);
}

/* Bits 0, 1 and 2 of `corner` choose the high end of x, y and z. */
static inline Vec3 box_corner(Box box, int corner) {
    return vec3_of(corner & 1 ? box.high.x : box.low.x, corner & 2 ? box.high.y : box.low.y,
                   corner & 4 ? box.high.z : box.low.z);
}

enum { BOX_EDGES = 12 };

/* Edges 0 to 3 run along x, the next four along y, and the last four along z. */
static inline Segment box_edge(Box box, int edge) {
    int axis = edge / 4, corner = (edge & 1) << (axis + 1) % 3 | (edge >> 1 & 1) << (axis + 2) % 3;
    return (Segment){box_corner(box, corner), box_corner(box, corner | 1 << axis)};
}

/* Positive on the side that the normal points to. */
static inline float plane_distance(Plane plane, Vec3 point) {
    return vec3_dot(plane.normal, point) - plane.offset;
}

static inline Vec3 plane_nearest(Plane plane, Vec3 point) {
    return vec3_step(point, plane.normal, -plane_distance(plane, point));
}

static inline Vec3 ray_at(Ray ray, float distance) {
    return vec3_step(ray.origin, ray.direction, distance);
}

/* Where the segment is nearest to a point: 0 at its start, or if it has no length, and 1 at its
 * end. */
static inline float segment_nearest_share(Segment segment, Vec3 point) {
    Vec3 step = vec3_sub(segment.to, segment.from);
    return clamp_float(vec3_dot(vec3_sub(point, segment.from), step) / vec3_dot(step, step), 0, 1);
}

static inline float segment_distance(Segment segment, Vec3 point) {
    return vec3_distance(point,
                         vec3_mix(segment.from, segment.to, segment_nearest_share(segment, point)));
}

static inline bool sphere_holds(Sphere sphere, Vec3 point) {
    Vec3 offset = vec3_sub(point, sphere.center);
    return vec3_dot(offset, offset) <= sphere.radius * sphere.radius;
}

/* With the same centre. */
Sphere sphere_grown_to_hold(Sphere sphere, const Vec3 *points, size_t count);

Box box_of_points(const Vec3 *points, size_t count);

/* Around all its vertices, whether faces use them or not. */
Box mesh_bounds(const Mesh *mesh);

/* What a closed mesh encloses, in cubic millimetres: negative if it is wound inside out. */
double mesh_signed_volume(const Mesh *mesh);

/* Narrows [*enter, *leave] to the stretch of the ray inside the box; false if none is left. */
bool box_clip_ray(Box box, Ray ray, float *enter, float *leave);
