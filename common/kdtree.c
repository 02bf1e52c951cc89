/* Validation, first hit and nearest point (Jainek 2007, sections 12.2 and 12.3). Both queries
 * visit the near child first and skip cells that cannot improve on what they have, so they cost
 * about the logarithm of the face count. The recursion is bounded by KD_MAX_DEPTH. */
#include "common/kdtree.h"

#include "common/triangle.h"

/* ---- Validation ---- */

/* A valid tree uses each node and each entry of leaf_faces once, in order. That rules out cycles
 * and shared subtrees, so no walk is longer than the arrays. */
typedef struct {
    uint32_t node, leaf_face;
} Expected;

static bool subtree_is_valid(const KdTree *tree, Expected *next, int depth) {
    if (next->node >= tree->node_count || depth > KD_MAX_DEPTH) return false;
    KdNode node = tree->nodes[next->node++];
    if (kdnode_axis(node) != KD_LEAF)
        return isfinite(node.split) && subtree_is_valid(tree, next, depth + 1) &&
               kdnode_above(node) == next->node && subtree_is_valid(tree, next, depth + 1);
    if (node.first != next->leaf_face) return false;
    if (kdnode_face_count(node) > tree->leaf_face_count - node.first) return false;
    next->leaf_face += kdnode_face_count(node);
    return true;
}

static bool all_below(const uint32_t *values, size_t count, uint32_t limit) {
    bool is_beyond = false;
    for (size_t i = 0; i < count; i++) is_beyond |= values[i] >= limit;
    return !is_beyond;
}

bool kdtree_is_valid(const KdTree *tree) {
    const Mesh *mesh = &tree->mesh;
    Expected next = {0};
    return vec3_is_finite(tree->bounds.low) && vec3_is_finite(tree->bounds.high) &&
           subtree_is_valid(tree, &next, 0) && next.node == tree->node_count &&
           next.leaf_face == tree->leaf_face_count &&
           all_below(tree->leaf_faces, tree->leaf_face_count, mesh->face_count) &&
           all_below((const uint32_t *)mesh->faces, 3 * (size_t)mesh->face_count,
                     mesh->vertex_count);
}

/* ---- First hit ---- */

typedef struct {
    const KdTree *tree;
    Ray ray;
    float near;
    MeshPoint best; /* its distance starts at the far limit */
    bool found;
} RaySearch;

static void hit_leaf(RaySearch *search, KdNode leaf) {
    for (uint32_t i = 0; i < kdnode_face_count(leaf); i++) {
        MeshPoint hit = {.face = search->tree->leaf_faces[leaf.first + i]};
        Triangle triangle = mesh_triangle(&search->tree->mesh, hit.face);
        if (!triangle_hit(triangle, search->ray, &hit.distance, hit.weight)) continue;
        if (!(hit.distance > search->near && hit.distance < search->best.distance)) continue;
        hit.point = triangle_point(triangle, hit.weight);
        search->best = hit;
        search->found = true;
    }
}

/* The ray is in the node's cell from `enter` to `leave`. */
static void hit_subtree(RaySearch *search, uint32_t index, float enter, float leave) {
    if (enter > leave || enter > search->best.distance) return;
    KdNode node = search->tree->nodes[index];
    uint32_t axis = kdnode_axis(node);
    if (axis == KD_LEAF) {
        hit_leaf(search, node);
        return;
    }
    uint32_t below = index + 1, above = kdnode_above(node);
    float gap = node.split - search->ray.origin.raw[axis], speed = search->ray.direction.raw[axis];
    if (speed == 0) {
        if (gap >= 0) hit_subtree(search, below, enter, leave);
        if (gap <= 0) hit_subtree(search, above, enter, leave);
        return;
    }
    float crossing = gap / speed, rounding = 1e-6f * min_float(fabsf(crossing), 1e30f);
    hit_subtree(search, speed > 0 ? below : above, enter, min_float(leave, crossing + rounding));
    hit_subtree(search, speed > 0 ? above : below, max_float(enter, crossing - rounding), leave);
}

bool kdtree_first_hit(const KdTree *tree, Ray ray, float near, float far, MeshPoint *hit) {
    RaySearch search = {tree, ray, near, .best.distance = far};
    float enter = near, leave = far;
    if (box_clip_ray(tree->bounds, ray, &enter, &leave)) hit_subtree(&search, 0, enter, leave);
    if (search.found) *hit = search.best;
    return search.found;
}

/* ---- Nearest point ---- */

typedef struct {
    const KdTree *tree;
    Vec3 point;
    bool takes_any; /* stop at the first point within the limit */
    float limit_squared;
    MeshPoint best;
    bool found;
} PointSearch;

static float squared_distance_to_box(Box box, Vec3 point) {
    Vec3 gap = vec3_sub(point, vec3_min(vec3_max(point, box.low), box.high));
    return vec3_dot(gap, gap);
}

static void approach_leaf(PointSearch *search, KdNode leaf) {
    for (uint32_t i = 0; i < kdnode_face_count(leaf); i++) {
        MeshPoint near = {.face = search->tree->leaf_faces[leaf.first + i]};
        Triangle triangle = mesh_triangle(&search->tree->mesh, near.face);
        if (squared_distance_to_box(triangle_box(triangle), search->point) >= search->limit_squared)
            continue;
        near.point = triangle_nearest(triangle, search->point, near.weight);
        Vec3 gap = vec3_sub(near.point, search->point);
        if (!(vec3_dot(gap, gap) < search->limit_squared)) continue;
        search->best = near;
        search->found = true;
        search->limit_squared = search->takes_any ? 0 : vec3_dot(gap, gap);
        if (search->takes_any) return;
    }
}

/* `gap` leads from the node's cell to the point. */
static void approach_subtree(PointSearch *search, uint32_t index, Vec3 gap) {
    KdNode node = search->tree->nodes[index];
    uint32_t axis = kdnode_axis(node);
    if (axis == KD_LEAF) {
        approach_leaf(search, node);
        return;
    }
    float beyond = search->point.raw[axis] - node.split;
    approach_subtree(search, beyond < 0 ? index + 1 : kdnode_above(node), gap);
    if (beyond * beyond >= search->limit_squared) return;
    gap.raw[axis] = beyond;
    if (vec3_dot(gap, gap) < search->limit_squared)
        approach_subtree(search, beyond < 0 ? kdnode_above(node) : index + 1, gap);
}

bool kdtree_nearest(const KdTree *tree, Vec3 point, MeshPoint *nearest) {
    PointSearch search = {tree, point, .limit_squared = INFINITY};
    approach_subtree(&search, 0, vec3_of(0, 0, 0));
    *nearest = search.best;
    nearest->distance = sqrtf(search.limit_squared);
    return search.found;
}

bool kdtree_is_within(const KdTree *tree, Vec3 point, float distance) {
    PointSearch search = {tree, point, .takes_any = true, .limit_squared = distance * distance};
    approach_subtree(&search, 0, vec3_of(0, 0, 0));
    return search.found;
}
