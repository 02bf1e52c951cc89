/* Traces all the rays of one vertex in one walk of the tree. Each trace_*.c includes this file to
 * compile it for an instruction set.
 *
 * The rays that nothing has stopped yet are a set of bits. Seen from the vertex, a child of the
 * tree covers some meridians and a band of elevation, and the fan's table turns that window into a
 * set too: a child is visited only if the two meet. Children are visited nearest first, since a few
 * near triangles stop most rays.
 *
 * A closed surface allows a short cut. Along any ray from one point, the exits less the entries
 * come to the same number, the winding number, so one ray finds it. If it is not zero the vertex is
 * buried, as happens where the banks of a sulcus pass through each other, and every ray is stopped.
 * If it is zero, a ray that meets a back face meets a front face too, and those are enough. */
#pragma once

#include <string.h>

#include "bake/stages/occlusion/walk_leaf.h"
#include "bake/stages/occlusion/walk_node.h"

/* The crossings of the ray along the frame's z axis: out of the surface counts 1, into it -1. */
typedef struct {
    int sum;
    bool met_an_edge; /* exactly, so that the sum cannot be trusted */
} Crossings;

static void cross_leaf(const Walk *walk, const OccluderLeaf *leaf, Crossings *crossings) {
    for (int lane = 0; lane < TREE_WIDTH; lane += LANE_COUNT) {
        Outlines o = outline_triangles(walk, leaf, lane);
        Lanes least = lanes_least((Lanes[]){lanes_flip(o.plane[0].z, o.facing),
                                            lanes_flip(o.plane[1].z, o.facing),
                                            lanes_flip(o.plane[2].z, o.facing)});
        crossings->met_an_edge |= lanes_sign_bits((least == 0) & (o.facing != 0)) != 0;
        crossings->sum += __builtin_popcount(lanes_sign_bits((least > 0) & (o.facing > 0))) -
                          __builtin_popcount(lanes_sign_bits((least > 0) & (o.facing < 0)));
    }
}

static void cross_node(const Walk *walk, uint32_t child, Crossings *crossings) {
    const OccluderTree *tree = walk->tree;
    if (child < tree->leaf_count) {
        cross_leaf(walk, &tree->leaves[child], crossings);
        return;
    }
    const OccluderNode *node = &tree->nodes[child - tree->leaf_count];
    uint32_t met = 0;
    for (uint32_t lane = 0; lane < node->child_count; lane += LANE_COUNT) {
        VecLanes offset = from_origin(walk, load_vectors(node->center, lane));
        Lanes entry = lanes_of(0), leaving = lanes_of(INFINITY);
        UNROLLED
        for (int k = 0; k < 3; k++) {
            VecLanes edge = load_vectors(node->half_edge[k], lane);
            Lanes pace = 1 / vec_lanes_dot(edge, walk->axis[2]),
                  middle = vec_lanes_dot(edge, offset);
            Lanes half = lanes_flip(LANES(node->half_edge_squared[k][lane]), pace);
            entry = lanes_max((middle - half) * pace, entry);
            leaving = lanes_min((middle + half) * pace, leaving);
        }
        met |= lanes_sign_bits(entry <= leaving) << lane;
    }
    met &= (1u << node->child_count) - 1;
    for (; met; met &= met - 1) cross_node(walk, node->first_child + __builtin_ctz(met), crossings);
}

static inline void turn_frame(Walk *walk, Vec3 up) {
    Vec3 side = vec3_perpendicular(up);
    walk->axis[0] = vec_lanes_of(side);
    walk->axis[1] = vec_lanes_of(vec3_cross(up, side));
    walk->axis[2] = vec_lanes_of(up);
}

/* Any ray would do. One that leaves the mesh soon crosses least. */
static inline Vec3 way_out(Box bounds, Vec3 origin) {
    Vec3 way = vec3_sub(origin, box_center(bounds)), size = box_size(bounds);
    for (int k = 0; k < 3; k++) way.raw[k] /= size.raw[k] * size.raw[k];
    return vec3_length(way) > 1e-12f ? vec3_unit(way) : vec3_axis(0);
}

static inline int trace(const Tracer *tracer, Ray up) {
    const OccluderTree *tree = tracer->tree;
    uint32_t root = tree->leaf_count + tree->node_count - 1;
    Walk walk = {.fan = tracer->fan,
                 .tree = tree,
                 .origin = vec_lanes_of(up.origin),
                 .visits = tracer->visits};
    if (tracer->is_closed) {
        Crossings crossings = {0};
        turn_frame(&walk, way_out(tree->bounds, up.origin));
        cross_node(&walk, root, &crossings);
        if (!crossings.met_an_edge && crossings.sum != 0) return 0;
        if (!crossings.met_an_edge) walk.least_back_facing = lanes_of(INFINITY);
    }

    turn_frame(&walk, up.direction);
    SkyWindow whole_sky = {.count = MERIDIANS, .top = ELEVATION_STEPS * SET_WORDS};
    memcpy(ALIVE(&walk), walk.fan->lower_than + whole_sky.top, SET_WORDS * sizeof(uint32_t));
    add_visit(&walk, root, whole_sky, 0);
    while (walk.steps_in_use) {
        Visit visit = take_nearest(&walk);
        uint64_t meridians = live_meridians(&walk, visit.window);
        if (!meridians) continue;
        if (visit.child < tree->leaf_count)
            open_leaf(&walk, &tree->leaves[visit.child], visit.window.first, meridians);
        else
            open_node(&walk, &tree->nodes[visit.child - tree->leaf_count]);
    }
    return count_alive(&walk);
}
