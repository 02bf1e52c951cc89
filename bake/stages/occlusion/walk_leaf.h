/* Opening a leaf: each triangle becomes three planes through the origin. On a meridian, each plane
 * is a floor or a roof at some slope, and the triangle stops the rays between its floors and roofs.
 */
#pragma once

#include "bake/stages/occlusion/walk.h"

enum {
    LEAF_VECTORS = TREE_WIDTH / LANE_COUNT,
    FEW_MERIDIANS = 4, /* up to which it is quicker to try each against all of a leaf's triangles */

    /* Beyond that they are taken in groups. The size does not follow the vectors', so that every
     * instruction set makes the very same trials. */
    GROUP_MERIDIANS = 8
};

/* Triangles as the vertex sees them. */
typedef struct {
    /* The normals of the planes through the origin and each edge. Neighbours get exactly opposite
     * ones for the edge that they share, so no ray slips between. */
    VecLanes plane[3];
    VecLanes corner[3];
    Lanes facing; /* negative if the outside is turned to the origin; 0 without area */
} Outlines;

static ALWAYS_INLINE Outlines outline_triangles(const Walk *walk, const OccluderLeaf *leaf,
                                                int lane) {
    Outlines o;
    VecLanes *p = o.corner;
    UNROLLED
    for (int k = 0; k < 3; k++) p[k] = in_frame(walk, load_vectors(leaf->corner[k], lane));
    UNROLLED
    for (int k = 0; k < 3; k++) o.plane[k] = vec_lanes_cross(p[k], p[(k + 1) % 3]);
    o.facing = o.plane[0].z * p[2].z + o.plane[1].z * p[0].z + o.plane[2].z * p[1].z;
    return o;
}

/* Each plane as z = x * per_x + y * per_y. */
typedef struct {
    Lanes per_x[3], per_y[3];
    Lanes side[3]; /* infinity for a floor, and minus infinity for a roof */
} Slopes;

static inline Slopes slopes_of(const Outlines *o) {
    Slopes s;
    Lanes inwards = lanes_flip(lanes_of(INFINITY), o->facing);
    UNROLLED
    for (int k = 0; k < 3; k++) {
        Lanes z = o->plane[k].z + 1e-20f, scale = -1 / z; /* an upright plane is only very steep */
        s.per_x[k] = o->plane[k].x * scale;
        s.per_y[k] = o->plane[k].y * scale;
        s.side[k] = lanes_flip(inwards, z);
    }
    return s;
}

static inline IntLanes can_stop_rays(const Walk *walk, const Outlines *o) {
    return (o->facing < 0) | (o->facing > walk->least_back_facing);
}

/* As in RayFan. */
typedef struct {
    Lanes x, y, ray_count, ceiling;
} Meridians;

/* How many of a meridian's rays are less steep. */
static inline BitLanes rays_under(Meridians meridians, Lanes slope) {
    slope = lanes_max(slope, lanes_of(0));
    Lanes count = meridians.ceiling - meridians.ray_count / (1 + slope * slope);
    return (BitLanes) __builtin_convertvector(count, IntLanes);
}

/* In each lane, those of `rays` on that lane's meridian that meet that lane's triangle. */
static inline BitLanes rays_stopped(const Slopes *s, Meridians meridians, BitLanes rays) {
    Lanes floors[3], roofs[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        Lanes slope = s->per_x[k] * meridians.x + s->per_y[k] * meridians.y;
        floors[k] = lanes_min(slope, s->side[k]);
        roofs[k] = lanes_max(slope, s->side[k]);
    }
    return rays << rays_under(meridians, lanes_greatest(floors)) &
           ~(rays << rays_under(meridians, lanes_least(roofs)));
}

static inline uint32_t lowest_meridian(uint32_t first, uint64_t live) {
    uint32_t m = first + __builtin_ctzll(live);
    return m < MERIDIANS ? m : m - MERIDIANS;
}

/* With a triangle in each lane. */
static NEVER_INLINE void stop_meridian_by_meridian(Walk *walk, const OccluderLeaf *leaf,
                                                   uint32_t first, uint64_t live) {
    const RayFan *fan = walk->fan;
    Slopes slopes[LEAF_VECTORS];
    BitLanes counts[LEAF_VECTORS];
    UNROLLED
    for (int i = 0; i < LEAF_VECTORS; i++) {
        Outlines o = outline_triangles(walk, leaf, i * LANE_COUNT);
        slopes[i] = slopes_of(&o);
        counts[i] = (BitLanes)can_stop_rays(walk, &o);
    }
    for (; live; live &= live - 1) {
        size_t m = lowest_meridian(first, live);
        Meridians one = {lanes_of(fan->x[m]), lanes_of(fan->y[m]), lanes_of(fan->ray_count[m]),
                         lanes_of(fan->ceiling[m])};
        BitLanes stopped = {0};
        UNROLLED
        for (int i = 0; i < LEAF_VECTORS; i++) stopped |= rays_stopped(&slopes[i], one, counts[i]);
        ALIVE(walk)[m + MERIDIANS] = ALIVE(walk)[m] &= ~lanes_union(stopped);
    }
}

/* A leaf laid out for taking one triangle at a time. */
typedef struct {
    Slopes slopes[LEAF_VECTORS];
    Lanes x[LEAF_VECTORS][3], y[LEAF_VECTORS][3]; /* of the corners */
} SpreadLeaf;

/* A bit for each triangle that lies wholly before meridian `first` or wholly after `last`. */
static inline uint32_t triangles_aside(const SpreadLeaf *leaf, const RayFan *fan, size_t first,
                                       size_t last) {
    const float rounding_mm = 1e-3f;
    uint32_t aside = 0;
    UNROLLED
    for (int i = 0; i < LEAF_VECTORS; i++) {
        Lanes after_first[3], before_last[3];
        UNROLLED
        for (int k = 0; k < 3; k++) {
            after_first[k] = leaf->y[i][k] * fan->x[first] - leaf->x[i][k] * fan->y[first];
            before_last[k] = leaf->x[i][k] * fan->y[last] - leaf->y[i][k] * fan->x[last];
        }
        Lanes within = lanes_min(lanes_greatest(after_first), lanes_greatest(before_last));
        aside |= lanes_sign_bits((IntLanes)(within + rounding_mm)) << i * LANE_COUNT;
    }
    return aside;
}

/* One triangle in every lane. */
static inline Slopes slopes_of_one(const SpreadLeaf *leaf, size_t triangle) {
    const Slopes *all = &leaf->slopes[triangle / LANE_COUNT];
    Slopes one;
    UNROLLED
    for (int k = 0; k < 3; k++) {
        one.per_x[k] = lanes_of(all->per_x[k][triangle % LANE_COUNT]);
        one.per_y[k] = lanes_of(all->per_y[k][triangle % LANE_COUNT]);
        one.side[k] = lanes_of(all->side[k][triangle % LANE_COUNT]);
    }
    return one;
}

/* With a meridian in each lane, from `m` on. */
static inline void stop_in_lanes(Walk *walk, const SpreadLeaf *leaf, uint32_t triangles, size_t m) {
    static const int32_t in_group[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
    const RayFan *fan = walk->fan;
    Meridians many = {LANES_FROM(fan->x[m]), LANES_FROM(fan->y[m]), LANES_FROM(fan->ray_count[m]),
                      LANES_FROM(fan->ceiling[m])};
    BitLanes stopped = {0};
    for (; triangles; triangles &= triangles - 1) {
        Slopes one = slopes_of_one(leaf, (uint32_t)__builtin_ctz(triangles));
        stopped |= rays_stopped(&one, many, BITS_FROM(*in_group));
    }
    uint32_t *alive = ALIVE(walk) + m;
    BitLanes left = BITS_FROM(*alive) & ~stopped;
    BITS_FROM(alive[-MERIDIANS]) = BITS_FROM(*alive) = BITS_FROM(alive[MERIDIANS]) = left;
}

static NEVER_INLINE void stop_triangle_by_triangle(Walk *walk, const OccluderLeaf *leaf,
                                                   uint32_t first, uint64_t live) {
    SpreadLeaf spread;
    uint32_t in_sight = 0;
    for (int i = 0; i < LEAF_VECTORS; i++) {
        Outlines o = outline_triangles(walk, leaf, i * LANE_COUNT);
        Lanes top = lanes_greatest((Lanes[]){o.corner[0].z, o.corner[1].z, o.corner[2].z});
        in_sight |= lanes_sign_bits(can_stop_rays(walk, &o) & (top > 0)) << i * LANE_COUNT;
        spread.slopes[i] = slopes_of(&o);
        UNROLLED
        for (int k = 0; k < 3; k++) spread.x[i][k] = o.corner[k].x, spread.y[i][k] = o.corner[k].y;
    }
    while (live && in_sight) {
        size_t m = lowest_meridian(first, live);
        int skipped = __builtin_ctzll(live);
        uint32_t group = live >> skipped & ((1u << GROUP_MERIDIANS) - 1);
        live ^= (uint64_t)group << skipped;
        uint32_t aside = triangles_aside(&spread, walk->fan, m, m + 31 - __builtin_clz(group));
        for (size_t i = 0; i < GROUP_MERIDIANS; i += LANE_COUNT)
            stop_in_lanes(walk, &spread, in_sight & ~aside, m + i);
    }
}

/* `live` has a bit for each meridian from `first` on. */
static inline void open_leaf(Walk *walk, const OccluderLeaf *leaf, uint32_t first, uint64_t live) {
    if (__builtin_popcountll(live) <= FEW_MERIDIANS)
        stop_meridian_by_meridian(walk, leaf, first, live);
    else
        stop_triangle_by_triangle(walk, leaf, first, live);
}
