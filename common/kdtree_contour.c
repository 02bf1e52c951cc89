/* The section of a mesh with a plane. A vertex on the plane counts as below it, so a closed mesh
 * always gives closed loops. The tree's walk costs about the square root of the face count. */
#include "common/kdtree.h"

#include "common/triangle.h"

/* Covers the rounding of plane_distance for anything the size of a head. */
static const float CELL_MARGIN_MM = 1e-3f;

static void add_section(Arena *arena, Triangle t, Plane plane, SegmentList *segments) {
    float height[3];
    for (int k = 0; k < 3; k++) height[k] = plane_distance(plane, t.corner[k]);
    if ((height[0] > 0) == (height[1] > 0) && (height[1] > 0) == (height[2] > 0)) return;

    Segment segment = {0};
    for (int from = 0; from < 3; from++) {
        int to = (from + 1) % 3;
        bool rises = height[to] > 0;
        if (rises == (height[from] > 0)) continue;
        /* Always from the lower end, so that the face across the edge gets the same bits. */
        int low = rises ? from : to, high = rises ? to : from;
        float share = height[low] / (height[low] - height[high]);
        *(rises ? &segment.to : &segment.from) = vec3_mix(t.corner[low], t.corner[high], share);
    }
    list_push(arena, segments, segment);
}

void mesh_contour(Arena *arena, const Mesh *mesh, Plane plane, SegmentList *segments) {
    for (uint32_t face = 0; face < mesh->face_count; face++)
        add_section(arena, mesh_triangle(mesh, face), plane, segments);
}

static bool plane_meets_box(Plane plane, Box box) {
    Vec3 size = box_size(box);
    float reach = CELL_MARGIN_MM;
    for (int axis = 0; axis < 3; axis++)
        reach += fabsf(plane.normal.raw[axis]) * size.raw[axis] / 2;
    return fabsf(plane_distance(plane, box_center(box))) <= reach;
}

/* A face may lie in several leaves, so each gets a bit. */
static void mark_faces(const KdTree *tree, uint32_t index, Box cell, Plane plane, uint64_t *marks) {
    if (!plane_meets_box(plane, cell)) return;
    KdNode node = tree->nodes[index];
    uint32_t axis = kdnode_axis(node);
    if (axis == KD_LEAF) {
        for (uint32_t i = 0; i < kdnode_face_count(node); i++) {
            uint32_t face = tree->leaf_faces[node.first + i];
            marks[face / 64] |= (uint64_t)1 << face % 64;
        }
        return;
    }
    Box below = cell, above = cell;
    below.high.raw[axis] = above.low.raw[axis] = node.split;
    mark_faces(tree, index + 1, below, plane, marks);
    mark_faces(tree, kdnode_above(node), above, plane, marks);
}

void kdtree_contour(Arena *arena, const KdTree *tree, Plane plane, SegmentList *segments) {
    SCRATCH(scratch);
    uint32_t word_count = tree->mesh.face_count / 64 + 1;
    uint64_t *marks = arena_array(&scratch, uint64_t, word_count);
    mark_faces(tree, 0, tree->bounds, plane, marks);
    for (uint32_t word = 0; word < word_count; word++)
        for (uint64_t left = marks[word]; left; left &= left - 1) {
            uint32_t face = 64 * word + __builtin_ctzll(left);
            add_section(arena, mesh_triangle(&tree->mesh, face), plane, segments);
        }
}
