/* The order of the faces already is the tree: sixteen of them make a leaf, sixteen leaves a node,
 * and so on. What remains is to bound each run, which takes three passes for each level. */
#include "bake/stages/occlusion/tree.h"

#include "common/count.h"
#include "common/triangle.h"

/* Covers the rounding in the kernel's use of the bounds. */
static const float MARGIN_MM = 1e-3f;

static Mesh run_of_faces(const Mesh *mesh, size_t index, size_t size) {
    size_t left = mesh->face_count - index * size;
    return (Mesh){mesh->positions, mesh->faces + index * size, mesh->vertex_count,
                  min_size(left, size)};
}

static void fill_leaf(OccluderLeaf *leaf, const Mesh *run) {
    for (uint32_t lane = 0; lane < run->face_count; lane++) {
        Triangle triangle = mesh_triangle(run, lane);
        for (int k = 0; k < 3; k++)
            for (int axis = 0; axis < 3; axis++)
                leaf->corner[k][axis][lane] = triangle.corner[k].raw[axis];
    }
}

/* Through the middle of the faces' box. The two banks of a sulcus count as lying the same way. */
static Ray axis_of(const Mesh *run) {
    Box box = box_empty();
    Vec3 sum = {0};
    for (uint32_t face = 0; face < run->face_count; face++) {
        Triangle triangle = mesh_triangle(run, face);
        Vec3 cross = triangle_cross(triangle);
        sum = vec3_step(sum, cross, vec3_dot(sum, cross) < 0 ? -1 : 1);
        box = box_union(box, triangle_box(triangle));
    }
    return (Ray){box_center(box), vec3_unit(sum)};
}

static void bound_child(OccluderNode *node, int lane, const Mesh *run) {
    const uint32_t *corners = (const uint32_t *)run->faces;
    Ray axis = axis_of(run);
    float low = INFINITY, high = -INFINITY, radius_squared = 0;
    for (uint32_t i = 0; i < 3 * run->face_count; i++) {
        float height = vec3_dot(vec3_sub(run->positions[corners[i]], axis.origin), axis.direction);
        low = min_float(low, height), high = max_float(high, height);
    }
    Vec3 center = ray_at(axis, (low + high) / 2);
    for (uint32_t i = 0; i < 3 * run->face_count; i++) {
        Vec3 offset = vec3_sub(run->positions[corners[i]], center);
        radius_squared = max_float(radius_squared, vec3_dot(offset, offset));
    }
    for (int k = 0; k < 3; k++) {
        node->center[k][lane] = center.raw[k];
        node->slab_normal[k][lane] = axis.direction.raw[k];
    }
    node->radius[lane] = sqrtf(radius_squared) + MARGIN_MM;
    node->slab_reach[lane] = (high - low) / 2 + MARGIN_MM;
}

/* The parents of the children from `first_child` on, each of which has `size` faces. */
static void fill_level(OccluderNode *nodes, const Mesh *mesh, size_t size, uint32_t first_child) {
    uint32_t count = groups_of(mesh->face_count, size);
    for (uint32_t child = 0; child < count; child++) {
        nodes[child / TREE_WIDTH].first_child = first_child + child / TREE_WIDTH * TREE_WIDTH;
        nodes[child / TREE_WIDTH].child_count++;
    }
#pragma omp parallel for
    for (uint32_t child = 0; child < count; child++) {
        Mesh run = run_of_faces(mesh, child, size);
        bound_child(&nodes[child / TREE_WIDTH], child % TREE_WIDTH, &run);
    }
}

OccluderTree occluder_tree_build(Arena *arena, const Mesh *mesh) {
    uint32_t leaf_count = groups_of(mesh->face_count, TREE_WIDTH);
    OccluderLeaf *leaves = arena_alloc_aligned(arena, leaf_count, sizeof *leaves);
#pragma omp parallel for
    for (uint32_t leaf = 0; leaf < leaf_count; leaf++) {
        Mesh run = run_of_faces(mesh, leaf, TREE_WIDTH);
        fill_leaf(&leaves[leaf], &run);
    }

    /* A geometric series, with one node for each level's rounding. */
    size_t most_nodes = leaf_count / (TREE_WIDTH - 1) + 8;
    OccluderNode *nodes = arena_alloc_aligned(arena, most_nodes, sizeof *nodes);
    uint32_t node_count = 0, first_child = 0;
    size_t size = TREE_WIDTH;
    do {
        fill_level(nodes + node_count, mesh, size, first_child);
        first_child = leaf_count + node_count;
        size *= TREE_WIDTH;
        node_count += groups_of(mesh->face_count, size);
    } while (size < mesh->face_count);
    return (OccluderTree){leaves, nodes, leaf_count, node_count};
}
