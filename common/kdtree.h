/* Queries on a flat kd-tree over a mesh's triangles (Jainek 2007, chapter 12). The arrays hold no
 * pointers, so they are used straight from a bundle's mapping. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* Eight bytes: the layout of a uint32 [N,2] dataset. */
typedef struct {
    uint32_t word[2];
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

/* Whether every link stays inside the arrays and every walk ends. Check a tree from outside. */
bool kdtree_is_valid(const KdTree *tree);

/* The first face that the ray meets, from either side, at a distance within (near, far). */
bool kdtree_first_hit(const KdTree *tree, Ray ray, float near, float far, MeshPoint *hit);

/* The point of the mesh nearest to `point`; false only for a mesh without faces. */
bool kdtree_nearest(const KdTree *tree, Vec3 point, MeshPoint *nearest);

/* Appends the mesh's section with the plane, one segment for each face that crosses it. Seen from
 * the side that the normal points to, the inside lies to a segment's left. Two faces that share an
 * edge give the same end point, bit for bit. */
void kdtree_contour(Arena *arena, const KdTree *tree, Plane plane, SegmentList *segments);

/* The same for any mesh, by looking at every face. */
void mesh_contour(Arena *arena, const Mesh *mesh, Plane plane, SegmentList *segments);
