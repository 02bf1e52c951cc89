/* The order of the faces already is the tree: sixteen of them make a leaf, sixteen leaves a node,
 * and so on. What remains is to bound each run, which takes two passes for each level. */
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

/* Out of the surface, along the faces' longest way, and across it. The two banks of a sulcus count
 * as lying the same way. */
static void find_axes(const Mesh *run, Vec3 axis[3]) {
    uint32_t count = run->face_count;
    Vec3 centers[TREE_WIDTH], sum = {0}, mean = {0};
    for (uint32_t face = 0; face < count; face++) {
        Triangle triangle = mesh_triangle(run, face);
        Vec3 cross = triangle_cross(triangle);
        sum = vec3_step(sum, cross, vec3_dot(sum, cross) < 0 ? -1 : 1);
        mean = vec3_add(mean, centers[face] = triangle_center(triangle));
    }
    mean = vec3_scale(mean, 1.0f / count);
    axis[0] = vec3_length(sum) > 1e-12f ? vec3_unit(sum) : vec3_axis(0);

    /* As complex numbers, the offsets' squares sum to twice the angle of the longest way. */
    Vec3 real = vec3_perpendicular(axis[0]), imaginary = vec3_cross(axis[0], real);
    double cosine = 0, sine = 0;
    for (uint32_t i = 0; i < count; i++) {
        Vec3 offset = vec3_sub(centers[i], mean);
        double x = vec3_dot(offset, real), y = vec3_dot(offset, imaginary);
        cosine += x * x - y * y, sine += 2 * x * y;
    }
    cosine += sqrt(cosine * cosine + sine * sine); /* halves the angle */
    double length = sqrt(cosine * cosine + sine * sine);
    axis[1] = length > 0 ? vec3_step(vec3_scale(real, cosine / length), imaginary, sine / length)
                         : imaginary;
    axis[2] = vec3_cross(axis[0], axis[1]);
}

/* From how far the faces' normals stray from `outwards`, and how deep its origin lies. */
static void bound_back(OccluderNode *node, int lane, const Mesh *run, Ray outwards, float scale) {
    float stray = 0, depth = INFINITY;
    for (uint32_t face = 0; face < run->face_count && stray < 1; face++) {
        Triangle triangle = mesh_triangle(run, face);
        Vec3 normal = triangle_normal(triangle);
        stray = max_float(stray, vec3_distance(normal, outwards.direction));
        depth = min_float(depth, vec3_dot(normal, vec3_sub(triangle.corner[0], outwards.origin)));
    }
    node->back_slope[lane] = scale * (stray + 1e-3f);
    node->back_offset[lane] = stray < 1 ? scale * (MARGIN_MM - depth) : INFINITY;
}

static void bound_child(OccluderNode *node, int lane, const Mesh *run) {
    const uint32_t *corners = (const uint32_t *)run->faces;
    /* More than a leaf is a lump of folds, which fills the box that it was cut out by. */
    Vec3 axis[3] = {vec3_axis(0), vec3_axis(1), vec3_axis(2)}, start = run->positions[corners[0]];
    if (run->face_count <= TREE_WIDTH) find_axes(run, axis);
    Box box = box_empty();
    for (uint32_t i = 0; i < 3 * run->face_count; i++) {
        Vec3 p = vec3_sub(run->positions[corners[i]], start);
        box = box_with_point(
            box, vec3_of(vec3_dot(p, axis[0]), vec3_dot(p, axis[1]), vec3_dot(p, axis[2])));
    }
    Vec3 center = start, half = vec3_scale(box_size(box_padded(box, MARGIN_MM)), 0.5f);
    for (int k = 0; k < 3; k++) center = vec3_step(center, axis[k], box_center(box).raw[k]);
    float radius_squared = 0;
    for (uint32_t i = 0; i < 3 * run->face_count; i++) {
        Vec3 offset = vec3_sub(run->positions[corners[i]], center);
        radius_squared = max_float(radius_squared, vec3_dot(offset, offset));
    }
    node->radius[lane] = sqrtf(radius_squared) + MARGIN_MM;
    for (int k = 0; k < 3; k++) {
        node->center[k][lane] = center.raw[k];
        node->half_edge_squared[k][lane] = half.raw[k] * half.raw[k];
        for (int a = 0; a < 3; a++) node->half_edge[k][a][lane] = half.raw[k] * axis[k].raw[a];
    }
    bound_back(node, lane, run, (Ray){center, axis[0]}, half.raw[0]);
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
    Box bounds = box_padded(box_of_points(mesh->positions, mesh->vertex_count), MARGIN_MM);
    return (OccluderTree){leaves, nodes, leaf_count, node_count, bounds};
}
