/* What the kernel knows while it walks the tree for one vertex. */
#pragma once

#include "bake/stages/occlusion/lanes.h"
#include "bake/stages/occlusion/trace.h"

#define UNROLLED _Pragma("GCC unroll 16")

enum { DISTANCE_STEPS = 64 };

typedef struct {
    RaySet alive; /* the rays that nothing has stopped yet */
    const RayFan *fan;
    const OccluderTree *tree;
    Vec3 origin, axis[3]; /* the vertex's frame */
    bool skips_back_faces;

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

enum { BUNDLES_PER_VECTOR = 2 * LANE_COUNT };

/* The live rays in the window. Returns a bit for each bundle that has any. */
static inline uint64_t rays_in_window(const Walk *walk, SkyWindow window, RaySet *rays) {
    const RayFan *fan = walk->fan;
    uint64_t bundles = 0;
    UNROLLED
    for (int b = 0; b < FAN_BUNDLES; b += BUNDLES_PER_VECTOR) {
        IntLanes band = INT_LANES(fan->lower_than[window >> 8 & 255].bundle[b]) &
                        ~INT_LANES(fan->lower_than[window & 255].bundle[b]);
        IntLanes sector = INT_LANES(fan->swept_by[window >> 24].bundle[b]) ^
                          INT_LANES(fan->swept_by[window >> 16 & 255].bundle[b]);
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
