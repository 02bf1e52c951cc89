/* Opening a node: finds the window of sky that each child can hide, and queues those that matter.
 */
#pragma once

#include "bake/stages/occlusion/walk.h"

/* The two angles of RayFan, in steps. */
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

static inline void prefetch_leaf(const OccluderLeaf *leaf) {
    UNROLLED
    for (int row = 0; row < 9; row++) __builtin_prefetch(leaf->corner[row / 3][row % 3], 0, 2);
}

static inline void open_node(Walk *walk, const OccluderNode *node) {
    bool holds_leaves = node->first_child < walk->tree->leaf_count;
    float head_start =
        holds_leaves ? 0 : 0.5f; /* a node's nearest leaves are nearer than its centre */
    _Alignas(64) uint32_t windows[TREE_WIDTH], steps[TREE_WIDTH];
    uint32_t above_horizon = 0, wanted = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        Sighting s = sight_children(walk, node, lane);
        above_horizon |= lanes_positive_bits(s.center.z + s.height) << lane;
        BIT_LANES(windows[lane]) = (BitLanes)elevation_band(s) | (BitLanes)azimuth_sector(s) << 16;
        INT_LANES(steps[lane]) = distance_step(s.distance - head_start * s.radius);
    }
    /* Two loops, so that there is no branch for the processor to mispredict on each child. */
    for (uint32_t left = above_horizon & ((1u << node->child_count) - 1); left; left &= left - 1) {
        int lane = __builtin_ctz(left);
        RaySet rays;
        wanted |= (uint32_t)(rays_in_window(walk, windows[lane], &rays) != 0) << lane;
    }
    for (; wanted; wanted &= wanted - 1) {
        int lane = __builtin_ctz(wanted);
        add_visit(walk, node->first_child + lane, windows[lane], steps[lane]);
        if (holds_leaves) prefetch_leaf(&walk->tree->leaves[node->first_child + lane]);
    }
}
