/* Traces all the rays of one vertex in one walk of the tree. Each trace_*.c includes this file to
 * compile it for an instruction set.
 *
 * The rays that nothing has stopped yet are a set of bits. Seen from the vertex, a child of the
 * tree covers a window of elevation and azimuth, and the fan's tables turn that window into a set
 * too: a child is visited only if the two meet. Children are visited nearest first, since a few
 * near triangles stop most rays. In a leaf each triangle becomes three planes through the origin,
 * and a ray hits it by being on the inner side of all three. */
#pragma once

#include "bake/stages/occlusion/lanes.h"
#include "bake/stages/occlusion/trace.h"

#ifndef STAT
#define STAT(a, b)
#endif
#ifndef NEARF
#define NEARF 1
#endif
#ifndef FEWF
#define FEWF 8
#endif
#define UNROLLED _Pragma("GCC unroll 16")

enum {
    DISTANCE_STEPS = 64,
    /* With more rays than this in a leaf's window, it is quicker to test them bundle by bundle. */
    FEW_RAYS = 96
};

typedef struct {
    RaySet alive;
    const RayFan *fan;
    Vec3 origin, axis[3];

    /* The waiting visits, as a list for each step of distance. Visit 0 ends a list. */
    Visit *visits;
    uint32_t visit_count, first_visit[DISTANCE_STEPS];
    uint64_t steps_in_use;
} Walk;

static inline VecLanes load_vectors(const float axes[3][TREE_WIDTH], int lane) {
    return (VecLanes){LANES(axes[0][lane]), LANES(axes[1][lane]), LANES(axes[2][lane])};
}

static inline VecLanes in_frame(const Walk *walk, VecLanes point) {
    Vec3 origin = walk->origin;
    VecLanes offset = {point.x - origin.x, point.y - origin.y, point.z - origin.z};
    return (VecLanes){vec_lanes_along(offset, walk->axis[0]),
                      vec_lanes_along(offset, walk->axis[1]),
                      vec_lanes_along(offset, walk->axis[2])};
}

/* ---- Sets of rays ---- */

enum { BUNDLES_PER_VECTOR = 2 * LANE_COUNT };

/* The live rays in the window. Returns a bit for each bundle that has any. */
static inline uint64_t rays_in_window(const Walk *walk, SkyWindow window, RaySet *rays) {
    const RayFan *fan = walk->fan;
    uint64_t bundles = 0;
    UNROLLED
    for (int b = 0; b < FAN_BUNDLES; b += BUNDLES_PER_VECTOR) {
        IntLanes band = INT_LANES(fan->lower_than[window.highest].bundle[b]) &
                        ~INT_LANES(fan->lower_than[window.lowest].bundle[b]);
        IntLanes sector = INT_LANES(fan->swept_by[window.sweep_to].bundle[b]) ^
                          INT_LANES(fan->swept_by[window.sweep_from].bundle[b]);
        IntLanes found = band & sector & INT_LANES(walk->alive.bundle[b]);
        INT_LANES(rays->bundle[b]) = found;
        bundles |= (uint64_t)lanes_halves_in_use(found) << b;
    }
    return bundles;
}

static inline int count_rays(const RaySet *rays) {
    int count = 0;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(rays->word); i++) count += __builtin_popcountll(rays->word[i]);
    return count;
}

/* ---- Nodes ---- */

/* The two angles of RayFan, in steps. NaN comes of a bound through the origin. */
static inline Lanes elevation_steps(Lanes across, Lanes up) {
    up = lanes_max(up, lanes_of(0));
    return (float)ELEVATION_STEPS * up / (up + lanes_max(across, lanes_of(1e-20f)));
}

static inline Lanes azimuth_steps(Lanes x, Lanes y) {
    Lanes rise = y / (lanes_abs(x) + lanes_abs(y));
    return AZIMUTH_STEPS / 4.0f *
           lanes_choose(x < 0, 2 - rise, lanes_choose(y < 0, 4 + rise, rise));
}

static inline IntLanes whole_steps(Lanes steps, int limit) {
    return __builtin_convertvector(lanes_min(lanes_max(steps, lanes_of(0)), lanes_of(limit - 1)),
                                   IntLanes);
}

/* A child as the vertex sees it. */
typedef struct {
    VecLanes center;
    Lanes across, distance; /* from the normal's line and from the origin to the centre */
    Lanes radius, height;   /* how far it reaches from its centre: any way, and up or down */
} Sighting;

static inline Sighting sight_children(const Walk *walk, const OccluderNode *node, int lane) {
    VecLanes c = in_frame(walk, load_vectors(node->center, lane));
    Lanes radius = LANES(node->radius[lane]), across_squared = c.x * c.x + c.y * c.y;
    Lanes cosine = lanes_abs(vec_lanes_along(load_vectors(node->slab_normal, lane), walk->axis[2]));
    Lanes sine = lanes_sqrt(1.00001f - cosine * cosine);
    Lanes height = lanes_min(radius * sine + LANES(node->slab_reach[lane]) * cosine, radius);
    return (Sighting){c, lanes_sqrt(across_squared), lanes_sqrt(across_squared + c.z * c.z), radius,
                      height};
}

/* The two low bytes of a SkyWindow: within the tangents to the ball, and the slab's corners. */
static inline IntLanes elevation_band(Sighting s) {
    Lanes z = s.center.z, r = s.radius;
    Lanes tangent = lanes_sqrt(lanes_max(s.distance * s.distance - r * r, lanes_of(0)));
    Lanes ball_top = elevation_steps(s.across * tangent - z * r, z * tangent + s.across * r);
    Lanes ball_bottom = elevation_steps(s.across * tangent + z * r, z * tangent - s.across * r);
    Lanes top = elevation_steps(s.across - r, z + s.height);
    Lanes bottom = elevation_steps(s.across + r, z - s.height);
    top = lanes_choose(s.distance > r, lanes_min(top, ball_top), top);
    IntLanes lowest = whole_steps(lanes_max(bottom, ball_bottom), ELEVATION_STEPS);
    return lowest | (whole_steps(top, ELEVATION_STEPS) + 1) << 8;
}

/* The two high bytes: between the tangents to the ball as seen from above, or all the way round. */
static inline IntLanes azimuth_sector(Sighting s) {
    Lanes x = s.center.x, y = s.center.y, r = s.radius;
    Lanes tangent = lanes_sqrt(lanes_max(s.across * s.across - r * r, lanes_of(0)));
    Lanes first = azimuth_steps(x * tangent + y * r, y * tangent - x * r);
    Lanes last = azimuth_steps(x * tangent - y * r, y * tangent + x * r);
    IntLanes from = whole_steps(first, AZIMUTH_STEPS), to = whole_steps(last, AZIMUTH_STEPS);
    to += 1 + ((to < from) & AZIMUTH_STEPS);
    IntLanes is_aside = s.across > r;
    return (is_aside & (from | to << 8)) | (~is_aside & AZIMUTH_STEPS << 8);
}

/* Four steps for each doubling, read from the exponent and the first bits of the fraction. */
static inline IntLanes distance_step(Lanes distance_mm) {
    Lanes least = lanes_of(0.125f), most = lanes_of(4096);
    return ((IntLanes)lanes_min(lanes_max(distance_mm, least), most) - (IntLanes)least) >> 21;
}

static inline void open_node(Walk *walk, const OccluderNode *node, bool holds_leaves) {
    _Alignas(64) int32_t bands[TREE_WIDTH], sectors[TREE_WIDTH], steps[TREE_WIDTH];
    uint32_t above_horizon = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        Sighting s = sight_children(walk, node, lane);
        above_horizon |= lanes_sign_bits((IntLanes)(-s.center.z - s.height)) << lane;
        INT_LANES(bands[lane]) = elevation_band(s);
        INT_LANES(sectors[lane]) = azimuth_sector(s);
        INT_LANES(steps[lane]) =
            distance_step(s.distance - s.radius * (holds_leaves ? 0.0f : NEARF));
    }
    for (uint32_t left = above_horizon & ((1u << node->child_count) - 1); left; left &= left - 1) {
        int lane = __builtin_ctz(left), step = steps[lane];
        SkyWindow window = {bands[lane], bands[lane] >> 8, sectors[lane], sectors[lane] >> 8};
        RaySet rays;
        bool is_wanted = rays_in_window(walk, window, &rays) != 0;
        /* Without a branch, which the processor could not predict. */
        uint32_t *first = &walk->first_visit[step];
        walk->visits[walk->visit_count] = (Visit){window, node->first_child + lane, *first};
        *first += (walk->visit_count - *first) & -(uint32_t)is_wanted;
        walk->visit_count += is_wanted;
        walk->steps_in_use |= (uint64_t)is_wanted << step;
    }
}

/* ---- Leaves ---- */

/* [edge][axis][lane]: the normal of the plane through the origin and an edge, pointing inwards. */
typedef struct {
    _Alignas(64) float normal[3][3][TREE_WIDTH];
    uint32_t in_sight; /* the lanes whose triangle has area and rises above the horizon */
} EdgePlanes;

/* Neighbours get exactly opposite planes for the edge that they share, so no ray slips between. */
static inline void find_edge_planes(const Walk *walk, const OccluderLeaf *leaf,
                                    EdgePlanes *planes) {
    planes->in_sight = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        VecLanes p[3];
        UNROLLED
        for (int k = 0; k < 3; k++) p[k] = in_frame(walk, load_vectors(leaf->corner[k], lane));
        VecLanes normal = vec_lanes_cross(vec_lanes_sub(p[1], p[0]), vec_lanes_sub(p[2], p[0]));
        Lanes facing = vec_lanes_dot(normal, p[0]);
        Lanes top = lanes_max(lanes_max(p[0].z, p[1].z), p[2].z);
        planes->in_sight |= lanes_sign_bits((IntLanes)(0 - lanes_min(top, lanes_abs(facing))))
                            << lane;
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
static inline uint64_t bundles_missing(const RayFan *fan, const Vec3 normal[3]) {
    Vec3 unit[3];
    UNROLLED
    for (int k = 0; k < 3; k++) unit[k] = vec3_unit(normal[k]);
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

static inline void stop_triangle_by_triangle(Walk *walk, const EdgePlanes *planes,
                                             uint64_t bundles) {
    for (uint32_t lanes = planes->in_sight; lanes; lanes &= lanes - 1) {
        Vec3 normal[3];
        UNROLLED
        for (int i = 0; i < 9; i++)
            normal[i / 3].at[i % 3] = planes->normal[i / 3][i % 3][__builtin_ctz(lanes)];
        for (uint64_t left = bundles & ~bundles_missing(walk->fan, normal); left;
             left &= left - 1) {
            int bundle = __builtin_ctzll(left);
            walk->alive.bundle[bundle] &= rays_missing(walk->fan, bundle, normal);
        }
    }
}

static inline void open_leaf(Walk *walk, const OccluderLeaf *leaf, const RaySet *rays,
                             uint64_t bundles) {
    EdgePlanes planes;
    find_edge_planes(walk, leaf, &planes);
    if (!planes.in_sight) return;
    if (count_rays(rays) <= FEWF * __builtin_popcount(planes.in_sight))
        stop_ray_by_ray(walk, &planes, rays, bundles);
    else
        stop_triangle_by_triangle(walk, &planes, bundles);
}

/* ---- The walk ---- */

static inline Visit take_nearest(Walk *walk) {
    int step = __builtin_ctzll(walk->steps_in_use);
    Visit visit = walk->visits[walk->first_visit[step]];
    walk->first_visit[step] = visit.next;
    walk->steps_in_use ^= (uint64_t)(visit.next == 0) << step;
    return visit;
}

static inline int trace(const Tracer *tracer, Ray up) {
    const OccluderTree *tree = tracer->tree;
    Vec3 side = vec3_perpendicular(up.direction);
    Walk walk = {tracer->fan->all,
                 tracer->fan,
                 up.origin,
                 .axis = {side, vec3_cross(up.direction, side), up.direction},
                 .visits = tracer->visits,
                 .visit_count = 2,
                 .first_visit = {1},
                 .steps_in_use = 1};
    SkyWindow whole_sky = {0, ELEVATION_STEPS, 0, AZIMUTH_STEPS};
    walk.visits[1] = (Visit){whole_sky, tree->leaf_count + tree->node_count - 1};

    while (walk.steps_in_use) {
        Visit visit = take_nearest(&walk);
        RaySet rays;
        uint64_t bundles = rays_in_window(&walk, visit.window, &rays);
        STAT(0, 1);
        if (!bundles) continue;
        if (visit.child < tree->leaf_count) {
            STAT(1, 1);
            STAT(3, count_rays(&rays) < 96 ? count_rays(&rays) : 0);
            STAT(4, count_rays(&rays) >= 96);
            open_leaf(&walk, &tree->leaves[visit.child], &rays, bundles);
        } else {
            STAT(2, 1);
            const OccluderNode *node = &tree->nodes[visit.child - tree->leaf_count];
            open_node(&walk, node, node->first_child < tree->leaf_count);
        }
    }
    return count_rays(&walk.alive);
}
