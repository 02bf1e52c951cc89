/* The occluders of a mesh, as a tree laid out for vector instructions: each node has sixteen
 * children and each leaf sixteen triangles, one to a lane. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { TREE_WIDTH = 16 };

/* A child lies within a ball, and within a box about the ball's centre that is turned to fit it.
 * Patches of cortex are nearly flat, so the box hides little of the sky when it is seen edge-on. */
typedef struct {
    _Alignas(64) float center[3][TREE_WIDTH];
    float radius[TREE_WIDTH];
    float half_edge[3][3][TREE_WIDTH]; /* [edge][axis][lane]; the first points out of the surface */
    float half_edge_squared[3][TREE_WIDTH];

    /* With v the way from a point to the centre, the point is behind every face if
     * v . half_edge[0] > |v| * back_slope + back_offset. */
    float back_slope[TREE_WIDTH], back_offset[TREE_WIDTH];
    uint32_t first_child, child_count;
} OccluderNode;

/* [corner][axis][lane]. Spare lanes hold triangles without area. */
typedef struct {
    _Alignas(64) float corner[3][3][TREE_WIDTH];
} OccluderLeaf;

/* Children are numbered through the leaves and on through the nodes, the root being the last. */
typedef struct {
    const OccluderLeaf *leaves;
    const OccluderNode *nodes;
    uint32_t leaf_count, node_count;
    Box bounds; /* with room to spare on every side */
} OccluderTree;

/* The mesh has at least one face, and its faces are in patches of TREE_WIDTH (patches_sort). */
OccluderTree occluder_tree_build(Arena *arena, const Mesh *mesh);
