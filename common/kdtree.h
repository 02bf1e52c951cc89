/* Queries on a flat kd-tree over a mesh's triangles (Jainek 2007, chapter 12). The arrays hold no
 * pointers, so they are used straight from a bundle's mapping. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum { KD_LEAF = 3, KD_MAX_DEPTH = 40 };

/* Eight bytes: the layout of a uint32 [N,2] dataset. Nodes stand in depth-first order, so the
 * child below a split follows its parent. */
typedef struct {
    union {
        float split;
        uint32_t first; /* a leaf's place in leaf_faces */
    };
    uint32_t link; /* 4 * (the child above, or a leaf's face count) + (the axis, or KD_LEAF) */
} KdNode;

typedef struct {
    Mesh mesh;
    Box bounds;
    const KdNode *nodes;
    const uint32_t *leaf_faces;
    uint32_t node_count, leaf_face_count;
} KdTree;

typedef struct {
    Vec3 point;
    float distance;
    uint32_t face;
    float weight[3]; /* of the face's corners */
} MeshPoint;

typedef LIST(Segment) SegmentList;

/* The vertex of a face that a point on it is nearest to. */
static inline uint32_t nearest_corner(Face face, const float weight[3]) {
    int corner = weight[1] > weight[0];
    return face.corner[weight[2] > weight[corner] ? 2 : corner];
}

static inline uint32_t kdnode_axis(KdNode node) {
    return node.link & 3;
}

static inline uint32_t kdnode_above(KdNode node) {
    return node.link >> 2;
}

static inline uint32_t kdnode_face_count(KdNode leaf) {
    return leaf.link >> 2;
}

/* It keeps pointers into the mesh. */
KdTree kdtree_build(Arena *arena, const Mesh *mesh);

/* Whether every link stays inside the arrays and every walk ends. Check a tree from outside. */
bool kdtree_is_valid(const KdTree *tree);

/* The first face that the ray meets, from either side, at a distance within (near, far). */
bool kdtree_first_hit(const KdTree *tree, Ray ray, float near, float far, MeshPoint *hit);

/* The point of the mesh nearest to `point`; false only for a mesh without faces. */
bool kdtree_nearest(const KdTree *tree, Vec3 point, MeshPoint *nearest);

/* Whether some point of the mesh is closer than `distance`. Much quicker than the above. */
bool kdtree_is_within(const KdTree *tree, Vec3 point, float distance);

/* Appends the mesh's section with the plane, one segment for each face that crosses it. Seen from
 * the side that the normal points to, the inside lies to a segment's left. Two faces that share an
 * edge give the same end point, bit for bit. */
void kdtree_contour(Arena *arena, const KdTree *tree, Plane plane, SegmentList *segments);

/* The same for any mesh, by looking at every face. */
void mesh_contour(Arena *arena, const Mesh *mesh, Plane plane, SegmentList *segments);
