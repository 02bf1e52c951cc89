/* Divides the shown leaves into pieces, and finds the piece along a ray. */
#include <assert.h>

#include "common/triangle.h"
#include "view/layers/parts/parts.h"

/* Of the finest level's error. Neighbours were smoothed apart, and leave about twice this gap. */
static const float seam_share = 0.9f;

/* The 13 lines through a cube's centre and its faces, edges and corners. */
static Vec3 extreme_direction(int line) {
    return vec3_of(line % 3 - 1, line / 3 % 3 - 1, (line >= 9) - 1);
}

static void reach_out(PartPiece *piece, Vec3 point, bool is_first) {
    for (int line = 0; line < PIECE_EXTREMES / 2; line++) {
        Vec3 direction = extreme_direction(line), *ends = &piece->extremes[2 * line];
        if (is_first || vec3_dot(vec3_sub(point, ends[0]), direction) < 0) ends[0] = point;
        if (is_first || vec3_dot(vec3_sub(point, ends[1]), direction) > 0) ends[1] = point;
    }
}

/* The vertices of a leaf stand together. */
static void vertex_range(const AtlasParts *meshes, uint32_t leaf, uint32_t *first, uint32_t *end) {
    Mesh mesh = atlas_part_mesh(meshes, leaf, 0);
    *first = meshes->vertex_count, *end = 0;
    for (uint32_t f = 0; f < mesh.face_count; f++)
        for (int c = 0; c < 3; c++) {
            uint32_t vertex = mesh.faces[f].corner[c];
            if (vertex < *first) *first = vertex;
            if (vertex >= *end) *end = vertex + 1;
        }
}

static void add_whole_leaf(Parts *parts, uint32_t leaf) {
    Mesh mesh = atlas_part_mesh(&parts->meshes, leaf, parts->meshes.detail_count - 1);
    PartPiece piece = {leaf, NO_STACK};
    for (uint32_t f = 0; f < mesh.face_count; f++)
        for (int c = 0; c < 3; c++)
            reach_out(&piece, mesh.positions[mesh.faces[f].corner[c]], f == 0 && c == 0);
    if (mesh.face_count) list_push(&parts->piece_arena, &parts->pieces, piece);
}

static int slab_of(const Slabs *slabs, Vec3 point) {
    int along = slabs->along;
    float height = vec3_dot(point, slabs->axes[along]) - slabs->box.low.raw[along];
    float slab = height / box_size(slabs->box).raw[along] * (float)slabs->count;
    return (int)clamp_float(slab, 0, (float)slabs->count - 1);
}

/* A slab that holds no vertex may still hold the long faces between two that do. */
static void add_split_leaf(Parts *parts, uint32_t leaf) {
    int index = parts->nodes[leaf].stack, lowest = MOST_SLABS, highest = -1;
    assert(parts->stacks.items);
    const Stack *stack = &parts->stacks.items[index];
    PartPiece pieces[MOST_SLABS];
    bool has_vertex[MOST_SLABS] = {0};
    uint32_t first, end;
    vertex_range(&parts->meshes, leaf, &first, &end);
    for (uint32_t vertex = first; vertex < end; vertex++) {
        Vec3 point = stack_vertex(stack, &parts->meshes, vertex);
        int slab = slab_of(&stack->slabs, point);
        /* Every fourth vertex is enough to frame the piece. */
        if (!has_vertex[slab] || vertex % 4 == 0)
            reach_out(&pieces[slab], point, !has_vertex[slab]);
        has_vertex[slab] = true;
        if (slab < lowest) lowest = slab;
        if (slab > highest) highest = slab;
    }
    for (int slab = lowest; slab <= highest; slab++) {
        PartPiece *piece = &pieces[slab];
        if (!has_vertex[slab]) reach_out(piece, slabs_shape(&stack->slabs, slab).center, true);
        piece->leaf = leaf;
        piece->stack = index;
        piece->slab = slab;
        list_push(&parts->piece_arena, &parts->pieces, *piece);
    }
}

static bool is_leaf_of(const Parts *parts, uint32_t node, int stack) {
    return parts->hierarchy.region[node] && parts->nodes[node].is_shown &&
           parts->nodes[node].stack == stack;
}

static void measure_stack(Parts *parts, int index) {
    Stack *stack = &parts->stacks.items[index];
    size_t leaf_count = 0;
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        if (!is_leaf_of(parts, node, index)) continue;
        uint32_t first, end;
        vertex_range(&parts->meshes, node, &first, &end);
        for (uint32_t vertex = first; vertex < end; vertex++)
            stack->slabs.box = box_with_point(
                stack->slabs.box, slabs_local(&stack->slabs, parts->meshes.positions[vertex]));
        leaf_count++;
    }
    float error_mm = clamp_float(parts->meshes.detail_error_mm[0], 0, 2);
    stack->swelling_mm = leaf_count > 1 ? seam_share * error_mm : 0;
    if (box_is_empty(stack->slabs.box)) stack->slabs.box = (Box){0};
    stack->slabs.box = box_padded(stack->slabs.box, 1.1f * stack->swelling_mm + 0.01f);
}

static bool cuts_alike(const Stack *a, const Stack *b) {
    return a->node == b->node && a->look.slabs == b->look.slabs &&
           a->look.ribbons == b->look.ribbons && vec3_distance(a->look.normal, b->look.normal) == 0;
}

/* The nearest node above a leaf that has slabs is the one that splits it. */
static StackList find_stacks(Arena *arena, Parts *parts) {
    StackList stacks = {0};
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        PartNode *own = &parts->nodes[node];
        bool can_split = own->is_shown && !own->is_fixed && parts->replaces_cortex;
        own->stack =
            node && can_split ? parts->nodes[parts->hierarchy.parent[node]].stack : NO_STACK;
        NodeLook look = parts_look(parts, node);
        if (!can_split || look.slabs < 2) continue;
        own->stack = (int)stacks.count;
        list_push(arena, &stacks, (Stack){node, look, slabs_start(&look)});
    }
    return stacks;
}

/* Slabs that are cut anew move on from where the node's earlier ones were. */
static void inherit_movement(Stack *stack, const StackList *earlier) {
    for (int slab = 0; slab < MOST_SLABS; slab++) stack->movement[slab].now = POSE_AT_REST;
    for (size_t s = 0; s < earlier->count; s++)
        for (int slab = 0; earlier->items[s].node == stack->node && slab < MOST_SLABS; slab++)
            stack->movement[slab] = earlier->items[s].movement[slab];
}

void parts_cut(Parts *parts, bool has_changed) {
    SCRATCH(scratch);
    StackList stacks = find_stacks(&scratch, parts);
    has_changed |= stacks.count != parts->stacks.count;
    for (size_t s = 0; s < stacks.count && !has_changed; s++) {
        has_changed = !cuts_alike(&stacks.items[s], &parts->stacks.items[s]);
        parts->stacks.items[s].look = stacks.items[s].look;
    }
    if (!has_changed) return;

    for (size_t s = 0; s < stacks.count; s++) inherit_movement(&stacks.items[s], &parts->stacks);
    arena_free(&parts->piece_arena);
    parts->stacks = (StackList){0};
    parts->pieces = (PartPieceList){0};
    parts->serial++;
    for (size_t s = 0; s < stacks.count; s++) {
        list_push(&parts->piece_arena, &parts->stacks, stacks.items[s]);
        measure_stack(parts, (int)s);
    }
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        if (!parts->hierarchy.region[node] || !parts->nodes[node].is_shown) continue;
        if (parts->nodes[node].stack == NO_STACK)
            add_whole_leaf(parts, node);
        else
            add_split_leaf(parts, node);
    }
}

/* ---- Picking ---- */

/* Narrows [*enter, *leave] to the stretch of the ray within the slab. */
static bool clip_to_slab(SlabShape slab, Ray ray, float *enter, float *leave) {
    float height = vec3_dot(ray.origin, slab.normal), climb = vec3_dot(ray.direction, slab.normal);
    float to_low = (slab.low - height) / climb, to_high = (slab.high - height) / climb;
    *enter = fmaxf(*enter, fminf(to_low, to_high));
    *leave = fminf(*leave, fmaxf(to_low, to_high));
    if (!isfinite(slab.radius)) return *enter < *leave;

    Plane across = {slab.normal};
    Vec3 offset = plane_nearest(across, vec3_sub(ray.origin, slab.center));
    Vec3 drift = plane_nearest(across, ray.direction);
    float speed = max_float(vec3_length(drift), 1e-6f),
          nearest = -vec3_dot(offset, drift) / (speed * speed);
    float miss = vec3_length(vec3_step(offset, drift, nearest));
    if (miss >= slab.radius) return false;
    float half = sqrtf(slab.radius * slab.radius - miss * miss) / speed;
    *enter = max_float(*enter, nearest - half);
    *leave = min_float(*leave, nearest + half);
    return *enter < *leave;
}

/* If the first face after `enter` is left from within, the ray was inside already: at a cut. */
static float first_inside(const Mesh *mesh, Ray ray, float enter) {
    float nearest = INFINITY, distance, weight[3];
    bool is_exit = false;
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        Triangle triangle = mesh_triangle(mesh, f);
        if (!triangle_hit(triangle, ray, &distance, weight) || distance < enter ||
            distance >= nearest)
            continue;
        nearest = distance;
        is_exit = vec3_dot(triangle_cross(triangle), ray.direction) > 0;
    }
    return is_exit ? enter : nearest;
}

PartHit parts_pick(const Parts *parts, Ray world_ray, bool is_rough) {
    PartHit hit = {.distance = INFINITY};
    for (size_t p = 0; parts->are_shown && p < parts->pieces.count; p++) {
        const PartPiece *piece = &parts->pieces.items[p];
        Affine source_from_world = affine_inverse(piece->world_from_source);
        Ray ray = {affine_point(&source_from_world, world_ray.origin),
                   affine_direction(&source_from_world, world_ray.direction)};
        float enter = 0, leave = hit.distance;
        if (!box_clip_ray(box_padded(parts->hierarchy.bounds[piece->leaf], 1), ray, &enter,
                          &leave) ||
            (piece->stack != NO_STACK &&
             !clip_to_slab(slabs_shape(&parts->stacks.items[piece->stack].slabs, piece->slab), ray,
                           &enter, &leave)))
            continue;
        Mesh mesh = atlas_part_mesh(&parts->meshes, piece->leaf,
                                    is_rough ? parts->meshes.detail_count - 1 : 0);
        float distance = first_inside(&mesh, ray, enter);
        if (distance < leave) hit = (PartHit){piece, distance, ray_at(ray, distance)};
    }
    return hit;
}
