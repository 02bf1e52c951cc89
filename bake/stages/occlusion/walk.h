/* What the kernel knows while it walks the tree for one vertex. */
#pragma once

#include "bake/stages/occlusion/lanes.h"
#include "bake/stages/occlusion/trace.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NEVER_INLINE __attribute__((noinline))
#define UNROLLED _Pragma("GCC unroll 16")

enum { DISTANCE_STEPS = 64 };

typedef struct {
    VecLanes origin, axis[3]; /* the vertex's frame, in every lane */
    Lanes least_back_facing;  /* 0 if back faces stop rays, and infinity if they are left out */
    const RayFan *fan;
    const OccluderTree *tree;

    /* The rays that nothing has stopped yet, after a turn that is only ever written to. */
    uint32_t turns[MERIDIANS + SET_WORDS];

    /* The waiting visits, as a list for each step of distance. Visit 0 ends a list. */
    Visit *visits;
    uint32_t visit_count, first_visit[DISTANCE_STEPS];
    uint64_t steps_in_use;
} Walk;

static inline VecLanes load_vectors(const float axes[3][TREE_WIDTH], int lane) {
    return (VecLanes){LANES(axes[0][lane]), LANES(axes[1][lane]), LANES(axes[2][lane])};
}

static inline VecLanes from_origin(const Walk *walk, VecLanes point) {
    return (VecLanes){point.x - walk->origin.x, point.y - walk->origin.y, point.z - walk->origin.z};
}

static inline VecLanes turned_to_frame(const Walk *walk, VecLanes offset) {
    return (VecLanes){vec_lanes_dot(offset, walk->axis[0]), vec_lanes_dot(offset, walk->axis[1]),
                      vec_lanes_dot(offset, walk->axis[2])};
}

static inline VecLanes in_frame(const Walk *walk, VecLanes point) {
    return turned_to_frame(walk, from_origin(walk, point));
}

#define ALIVE(walk) ((walk)->turns + MERIDIANS)

/* A bit for each meridian without a live ray in the window, for one vector from its `i`th on. */
static inline uint64_t dead_meridians(const Walk *walk, SkyWindow window, size_t i) {
    const uint32_t *lower_than = walk->fan->lower_than + i;
    BitLanes band = BITS_FROM(lower_than[window.top]) ^ BITS_FROM(lower_than[window.bottom]);
    return lanes_sign_bits((band & BITS_FROM(ALIVE(walk)[window.first + i])) == 0);
}

/* A bit for each of the window's meridians that has a live ray in it. */
static inline uint64_t live_meridians(const Walk *walk, SkyWindow window) {
    uint64_t dead = dead_meridians(walk, window, 0);
    for (size_t i = LANE_COUNT; i < window.count; i += LANE_COUNT)
        dead |= dead_meridians(walk, window, i) << i;
    return ~dead & (((uint64_t)1 << window.count) - 1);
}

static inline int count_alive(const Walk *walk) {
    int count = 0;
    for (int m = 0; m < MERIDIANS; m++) count += __builtin_popcount(ALIVE(walk)[m]);
    return count;
}

static inline void add_visit(Walk *walk, uint32_t child, SkyWindow window, uint32_t step) {
    walk->visits[++walk->visit_count] = (Visit){window, child, walk->first_visit[step]};
    walk->first_visit[step] = walk->visit_count;
    walk->steps_in_use |= (uint64_t)1 << step;
}

static inline Visit take_nearest(Walk *walk) {
    int step = __builtin_ctzll(walk->steps_in_use);
    Visit visit = walk->visits[walk->first_visit[step]];
    walk->first_visit[step] = visit.next;
    walk->steps_in_use ^= (uint64_t)(visit.next == 0) << step;
    return visit;
}
