/* Traces all the rays of one vertex in one walk of the tree. Each trace_*.c includes this file to
 * compile it for an instruction set.
 *
 * The rays that nothing has stopped yet are a set of bits. Seen from the vertex, a child of the
 * tree covers a window of elevation and azimuth, and the fan's tables turn that window into a set
 * too: a child is visited only if the two meet. Children are visited nearest first, since a few
 * near triangles stop most rays.
 *
 * A closed surface allows a short cut. Along any ray from one point, the exits less the entries
 * come to the same number, the winding number, so one ray finds it. If it is not zero the vertex is
 * buried, as happens where the banks of a sulcus pass through each other, and every ray is stopped.
 * If it is zero, a ray that meets a back face meets a front face too, and those are enough. */
#pragma once

#include "bake/stages/occlusion/walk_leaf.h"
#include "bake/stages/occlusion/walk_node.h"

/* The crossings of the normal's ray: out of the surface counts 1, into it -1. */
typedef struct {
    int sum;
    bool met_an_edge; /* exactly, so that the sum cannot be trusted */
} Crossings;

static void cross_leaf(const Walk *walk, const OccluderLeaf *leaf, Crossings *crossings) {
    EdgePlanes planes;
    find_edge_planes(walk, leaf, &planes);
    uint32_t within = 0, without = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        Lanes least = lanes_min(LANES(planes.normal[0][2][lane]), LANES(planes.normal[1][2][lane]));
        least = lanes_min(least, LANES(planes.normal[2][2][lane]));
        within |= lanes_positive_bits(least) << lane;
        without |= lanes_positive_bits(-least) << lane;
    }
    crossings->met_an_edge |= (planes.in_sight & ~within & ~without) != 0;
    crossings->sum += __builtin_popcount(planes.in_sight & within & ~planes.from_front) -
                      __builtin_popcount(planes.in_sight & within & planes.from_front);
}

static void cross_node(const Walk *walk, uint32_t child, Crossings *crossings) {
    const OccluderTree *tree = walk->tree;
    if (child < tree->leaf_count) {
        cross_leaf(walk, &tree->leaves[child], crossings);
        return;
    }
    const OccluderNode *node = &tree->nodes[child - tree->leaf_count];
    uint32_t met = 0;
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        VecLanes c = in_frame(walk, load_vectors(node->center, lane));
        Lanes radius = LANES(node->radius[lane]), below = lanes_min(c.z, lanes_of(0));
        met |= lanes_positive_bits(radius * radius - c.x * c.x - c.y * c.y - below * below) << lane;
    }
    for (; met; met &= met - 1) cross_node(walk, node->first_child + __builtin_ctz(met), crossings);
}

static inline int trace(const Tracer *tracer, Ray up) {
    const OccluderTree *tree = tracer->tree;
    uint32_t root = tree->leaf_count + tree->node_count - 1;
    Vec3 side = vec3_perpendicular(up.direction);
    Walk walk = {.alive = tracer->fan->all,
                 .fan = tracer->fan,
                 .tree = tree,
                 .origin = up.origin,
                 .axis = {side, vec3_cross(up.direction, side), up.direction},
                 .visits = tracer->visits};
    if (tracer->is_closed) {
        Crossings crossings = {0};
        cross_node(&walk, root, &crossings);
        if (!crossings.met_an_edge && crossings.sum != 0) return 0;
        walk.skips_back_faces = !crossings.met_an_edge;
    }

    SkyWindow whole_sky = ELEVATION_STEPS << 8 | (uint32_t)AZIMUTH_STEPS << 24;
    add_visit(&walk, root, whole_sky, 0);
    while (walk.steps_in_use) {
        Visit visit = take_nearest(&walk);
        RaySet rays;
        uint64_t bundles = rays_in_window(&walk, visit.window, &rays);
        if (!bundles) continue;
        if (visit.child < tree->leaf_count)
            open_leaf(&walk, &tree->leaves[visit.child], &rays, bundles);
        else
            open_node(&walk, &tree->nodes[visit.child - tree->leaf_count]);
    }
    return count_rays(&walk.alive);
}
