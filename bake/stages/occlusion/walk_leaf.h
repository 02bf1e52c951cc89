/* Opening a leaf: each triangle becomes three planes through the origin, and a ray hits it by being
 * on the inner side of all three. */
#pragma once

#include "bake/stages/occlusion/walk.h"

/* Up to this many bundles in a leaf's window, one ray at a time against all triangles is quicker
 * than one triangle at a time against whole bundles. */
enum { FEW_BUNDLES = 12 };

/* [edge][axis][lane]: the normal of the plane through the origin and an edge, pointing inwards. */
typedef struct {
    _Alignas(64) float normal[3][3][TREE_WIDTH];
    uint32_t in_sight;   /* the lanes whose triangle has area and rises above the horizon */
    uint32_t from_front; /* those that turn their outside to the origin */
} EdgePlanes;

/* Neighbours get exactly opposite planes for the edge that they share, so no ray slips between. */
static inline __attribute__((always_inline)) void
find_edge_planes(const Walk *walk, const OccluderLeaf *leaf, EdgePlanes *planes) {
    planes->in_sight = planes->from_front = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        VecLanes p[3];
        UNROLLED
        for (int k = 0; k < 3; k++) p[k] = in_frame(walk, load_vectors(leaf->corner[k], lane));
        VecLanes normal = vec_lanes_cross(vec_lanes_sub(p[1], p[0]), vec_lanes_sub(p[2], p[0]));
        Lanes facing = vec_lanes_dot(normal, p[0]);
        Lanes top = lanes_max(lanes_max(p[0].z, p[1].z), p[2].z);
        planes->in_sight |= lanes_positive_bits(lanes_min(top, lanes_abs(facing))) << lane;
        planes->from_front |= lanes_sign_bits((IntLanes)facing) << lane;
        UNROLLED
        for (int k = 0; k < 3; k++) {
            VecLanes plane = vec_lanes_cross(p[k], p[(k + 1) % 3]);
            LANES(planes->normal[k][0][lane]) = lanes_flip(plane.x, facing);
            LANES(planes->normal[k][1][lane]) = lanes_flip(plane.y, facing);
            LANES(planes->normal[k][2][lane]) = lanes_flip(plane.z, facing);
        }
    }
}

/* A bit for each triangle that the ray misses. */
static inline uint32_t triangles_missed(const EdgePlanes *planes, float slope_x, float slope_y) {
    uint32_t missed = 0;
    UNROLLED
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        IntLanes outside = {0};
        UNROLLED
        for (int k = 0; k < 3; k++) {
            VecLanes n = load_vectors(planes->normal[k], lane);
            outside |= (IntLanes)(n.x * slope_x + n.y * slope_y + n.z);
        }
        missed |= lanes_sign_bits(outside) << lane;
    }
    return missed;
}

/* A bit for each ray of the bundle that misses the triangle. */
static inline uint32_t rays_missing(const RayFan *fan, int bundle, const Vec3 normal[3]) {
    uint32_t missing = 0;
    UNROLLED
    for (int lane = 0; lane < BUNDLE_RAYS; lane += LANE_COUNT) {
        int ray = bundle * BUNDLE_RAYS + lane;
        Lanes x = LANES(fan->slope[0][ray]), y = LANES(fan->slope[1][ray]);
        IntLanes outside = {0};
        UNROLLED
        for (int k = 0; k < 3; k++)
            outside |= (IntLanes)(normal[k].x * x + normal[k].y * y + normal[k].z);
        missing |= lanes_sign_bits(outside) << lane;
    }
    return missing;
}

/* A bit for each bundle whose cone lies outside one of the triangle's planes. */
static inline uint64_t bundles_missing(const RayFan *fan, const Vec3 unit[3]) {
    uint64_t missing = 0;
    UNROLLED
    for (int b = 0; b < FAN_BUNDLES; b += LANE_COUNT) {
        VecLanes axis = {LANES(fan->cone_axis[0][b]), LANES(fan->cone_axis[1][b]),
                         LANES(fan->cone_axis[2][b])};
        Lanes least = lanes_min(vec_lanes_along(axis, unit[0]), vec_lanes_along(axis, unit[1]));
        least = lanes_min(least, vec_lanes_along(axis, unit[2]));
        missing |= (uint64_t)lanes_sign_bits((IntLanes)(least + LANES(fan->cone_spread[b]))) << b;
    }
    return missing;
}

static inline void stop_ray_by_ray(Walk *walk, const EdgePlanes *planes, const RaySet *rays,
                                   uint64_t bundles) {
    const RayFan *fan = walk->fan;
    while (bundles) {
        int word = __builtin_ctzll(bundles) / 4;
        bundles &= ~((uint64_t)15 << 4 * word);
        uint64_t stopped = 0;
        for (uint64_t left = rays->word[word]; left; left &= left - 1) {
            int ray = 64 * word + __builtin_ctzll(left);
            uint32_t missed = triangles_missed(planes, fan->slope[0][ray], fan->slope[1][ray]);
            stopped |= left & -left & -(uint64_t)((planes->in_sight & ~missed) != 0);
        }
        walk->alive.word[word] &= ~stopped;
    }
}

static inline void scale_to_unit(const float normal[3][TREE_WIDTH], float unit[3][TREE_WIDTH]) {
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        VecLanes n = load_vectors(normal, lane);
        Lanes scale = 1 / lanes_sqrt(vec_lanes_dot(n, n) + 1e-30f);
        LANES(unit[0][lane]) = scale * n.x;
        LANES(unit[1][lane]) = scale * n.y;
        LANES(unit[2][lane]) = scale * n.z;
    }
}

static inline Vec3 vector_of_lane(const float axes[3][TREE_WIDTH], int lane) {
    return vec3_of(axes[0][lane], axes[1][lane], axes[2][lane]);
}

static inline void stop_triangle_by_triangle(Walk *walk, const EdgePlanes *planes,
                                             uint64_t bundles) {
    _Alignas(64) float units[3][3][TREE_WIDTH];
    for (int k = 0; k < 3; k++) scale_to_unit(planes->normal[k], units[k]);
    for (uint32_t lanes = planes->in_sight; lanes; lanes &= lanes - 1) {
        Vec3 normal[3], unit[3];
        UNROLLED
        for (int k = 0; k < 3; k++) {
            normal[k] = vector_of_lane(planes->normal[k], __builtin_ctz(lanes));
            unit[k] = vector_of_lane(units[k], __builtin_ctz(lanes));
        }
        for (uint64_t left = bundles & ~bundles_missing(walk->fan, unit); left; left &= left - 1) {
            int bundle = __builtin_ctzll(left);
            walk->alive.bundle[bundle] &= rays_missing(walk->fan, bundle, normal);
        }
    }
}

static inline void open_leaf(Walk *walk, const OccluderLeaf *leaf, const RaySet *rays,
                             uint64_t bundles) {
    EdgePlanes planes;
    find_edge_planes(walk, leaf, &planes);
    if (walk->skips_back_faces) planes.in_sight &= planes.from_front;

    if (!planes.in_sight) return;
    if (__builtin_popcountll(bundles) <= FEW_BUNDLES)
        stop_ray_by_ray(walk, &planes, rays, bundles);
    else
        stop_triangle_by_triangle(walk, &planes, bundles);
}
