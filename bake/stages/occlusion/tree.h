/* The occluders of a mesh, as a tree laid out for vector instructions: each node has sixteen
 * children and each leaf sixteen triangles, one to a lane. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { TREE_WIDTH = 16 };

/* A child lies within a ball, and within a slab through the ball's centre. Patches of cortex are
 * nearly flat, so the slab shows most of them to be under a vertex's horizon. */
typedef struct {
    _Alignas(64) float center[3][TREE_WIDTH];
    float radius[TREE_WIDTH];
    float slab_normal[3][TREE_WIDTH];
    float slab_reach[TREE_WIDTH]; /* half its thickness */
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
} OccluderTree;

/* The mesh has at least one face, and its faces are in patches of TREE_WIDTH (patches_sort). */
OccluderTree occluder_tree_build(Arena *arena, const Mesh *mesh);
