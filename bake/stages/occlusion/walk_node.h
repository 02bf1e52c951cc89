/* Opening a node: finds the window of sky that each child can hide, and queues those that matter.
 */
#pragma once

#include "bake/stages/occlusion/walk.h"

/* A child as the vertex sees it. */
typedef struct {
    VecLanes center;        /* in the vertex's frame */
    Lanes across, distance; /* from the normal's line and from the origin to the centre */
    Lanes radius;

    /* How far its box reaches from the centre: along the normal, around the normal, and square to
     * the line of sight towards the zenith. */
    Lanes height, sideways, rise;
    Lanes behind; /* positive if it shows back faces alone */
} Sighting;

static inline Lanes sum_of_sizes(const Lanes a[3]) {
    return lanes_abs(a[0]) + lanes_abs(a[1]) + lanes_abs(a[2]);
}

static ALWAYS_INLINE Sighting sight_children(const Walk *walk, const OccluderNode *node, int lane) {
    VecLanes offset = from_origin(walk, load_vectors(node->center, lane));
    VecLanes normal = walk->axis[2];
    VecLanes around = vec_lanes_cross(normal, offset);
    Sighting s = {turned_to_frame(walk, offset), .radius = LANES(node->radius[lane])};
    Lanes z = s.center.z, across_squared = s.center.x * s.center.x + s.center.y * s.center.y;
    s.across = lanes_sqrt(across_squared);
    s.distance = lanes_sqrt(across_squared + z * z);
    Lanes per_across = 1 / s.across, lean = z / (across_squared + z * z);

    Lanes up[3], away[3], side[3], rise[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        VecLanes edge = load_vectors(node->half_edge[k], lane);
        up[k] = vec_lanes_dot(edge, normal);
        away[k] = vec_lanes_dot(edge, offset);
        side[k] = vec_lanes_dot(edge, around);
        rise[k] = up[k] - lean * away[k];
    }
    /* Near the zenith, rounding leaves little of the last two. The ball then takes over. */
    Lanes rounding = 1e-5f * s.radius;
    s.height = lanes_min(sum_of_sizes(up), s.radius);
    s.sideways = (sum_of_sizes(side) + rounding * s.distance) * per_across;
    s.rise = (sum_of_sizes(rise) + rounding) * s.distance * per_across;
    s.behind =
        away[0] - s.distance * LANES(node->back_slope[lane]) - LANES(node->back_offset[lane]);
    return s;
}

/* The tangent of the angle between a child's middle and its edge, if it reaches so far to that
 * side. It means nothing if the eye is within the ball. */
static inline Lanes spread_of(Lanes reach, Lanes radius, Lanes distance) {
    Lanes gap = lanes_max(distance - radius, lanes_of(1e-6f));
    return lanes_min(reach / gap, radius / lanes_sqrt(gap * (distance + radius)));
}

static inline IntLanes elevation_step(Lanes across, Lanes up) {
    up = lanes_max(up, lanes_of(0));
    Lanes steps = (float)ELEVATION_STEPS * up / (up + lanes_max(across, lanes_of(1e-20f)));
    return __builtin_convertvector(lanes_min(steps, lanes_of(ELEVATION_STEPS - 1)), IntLanes);
}

/* From `first` up to but without `end`. */
typedef struct {
    IntLanes first, end;
} Range;

/* The steps of elevation around a pyramid of sight lines that encloses the child. */
static inline Range elevation_band(Sighting s) {
    Lanes z = s.center.z, rise = spread_of(s.rise, s.radius, s.distance);
    Lanes side = spread_of(s.sideways, s.radius, s.distance) * s.distance,
          low = s.across + z * rise;
    IntLanes top = elevation_step(s.across - z * rise, z + s.across * rise);
    IntLanes bottom = elevation_step(lanes_sqrt(low * low + side * side), z - s.across * rise);
    IntLanes is_around = s.distance <= s.radius;
    return (Range){bottom & ~is_around, (top | (is_around & (ELEVATION_STEPS - 1))) + 1};
}

/* The angle of a point in the first quadrant, in steps from one meridian to the next. A polynomial
 * stands for the arc tangent, and errs by less than 0.0007 radians. */
static inline Lanes angle_steps(Lanes x, Lanes y) {
    const float unit = MERIDIANS / (2 * PI);
    Lanes u = (y - x) / (y + x), square = u * u;
    return MERIDIANS / 8.0f +
           u * (0.995354f * unit + square * (-0.288679f * unit + square * (0.079331f * unit)));
}

/* The meridians between its sides as seen from above, or all of them. */
static inline Range azimuth_sector(Sighting s, float first_azimuth) {
    Lanes x = s.center.x, y = s.center.y;
    Lanes from_y_axis = MERIDIANS / 4.0f - angle_steps(lanes_abs(x), lanes_abs(y));
    Lanes middle = lanes_flip(MERIDIANS / 4.0f - lanes_flip(from_y_axis, x), y);
    middle += MERIDIANS + 1 - first_azimuth; /* positive, and so that truncating rounds up */
    const float two_errors = 0.0015f * MERIDIANS / (2 * PI);
    Lanes half = angle_steps(lanes_of(1), spread_of(s.sideways, s.radius, s.across)) + two_errors;
    IntLanes first = __builtin_convertvector(middle - half, IntLanes);
    IntLanes end = __builtin_convertvector(middle + half, IntLanes);
    IntLanes turn = (first > MERIDIANS - 1) & MERIDIANS, is_aside = s.across > s.radius;
    return (Range){is_aside & (first - turn), (is_aside & (end - turn)) | (~is_aside & MERIDIANS)};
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

/* A SkyWindow and a step of distance for each child. */
typedef struct {
    _Alignas(64) uint32_t first[TREE_WIDTH], count[TREE_WIDTH], bottom[TREE_WIDTH], top[TREE_WIDTH];
    uint32_t step[TREE_WIDTH];
} Windows;

static inline SkyWindow window_of(const Windows *w, size_t lane) {
    return (SkyWindow){w->first[lane], w->count[lane], w->bottom[lane], w->top[lane]};
}

/* Returns a bit for each child that may stop a ray. */
static inline uint32_t find_windows(const Walk *walk, const OccluderNode *node, Windows *w) {
    /* A node's nearest leaves are nearer than its centre. */
    float head_start = node->first_child < walk->tree->leaf_count ? 0 : 0.5f;
    uint32_t in_sight = 0;
    for (uint32_t lane = 0; lane < node->child_count; lane += LANE_COUNT) {
        Sighting s = sight_children(walk, node, lane);
        Range sector = azimuth_sector(s, walk->fan->first_azimuth), band = elevation_band(s);
        INT_LANES(w->first[lane]) = sector.first;
        INT_LANES(w->count[lane]) = sector.end - sector.first;
        INT_LANES(w->bottom[lane]) = band.first * SET_WORDS + sector.first;
        INT_LANES(w->top[lane]) = band.end * SET_WORDS + sector.first;
        INT_LANES(w->step[lane]) = distance_step(s.distance - head_start * s.radius);
        IntLanes is_left_out = (s.behind > 0) & (walk->least_back_facing > 0);
        in_sight |= lanes_sign_bits((s.center.z + s.height > 0) & (sector.end > sector.first) &
                                    ~is_left_out)
                    << lane;
    }
    return in_sight & ((1u << node->child_count) - 1);
}

static NEVER_INLINE void open_node(Walk *walk, const OccluderNode *node) {
    Windows windows;
    uint32_t wanted = 0;
    /* Two loops, so that there is no branch for the processor to mispredict on each child. For the
     * same reason, a window that is wider than a vector is taken to have live rays. */
    for (uint32_t left = find_windows(walk, node, &windows); left; left &= left - 1) {
        size_t lane = (uint32_t)__builtin_ctz(left);
        SkyWindow window = window_of(&windows, lane);
        uint64_t dead = dead_meridians(walk, window, 0);
        wanted |= (uint32_t)((uint32_t)__builtin_ctzll(~dead) < window.count) << lane;
    }
    for (; wanted; wanted &= wanted - 1) {
        uint32_t lane = __builtin_ctz(wanted), child = node->first_child + lane;
        add_visit(walk, child, window_of(&windows, lane), windows.step[lane]);
        if (child < walk->tree->leaf_count) prefetch_leaf(&walk->tree->leaves[child]);
    }
}
