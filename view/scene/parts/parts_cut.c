/* Divides the shown leaves into pieces. */
#include "view/scene/parts/parts_layout.h"

#include <assert.h>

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
        reach_out(&piece, mesh.positions[mesh.faces[f].corner[0]], f == 0);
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
static StackList find_stacks(Arena *arena, Scene *scene) {
    Parts *parts = scene->parts;
    StackList stacks = {0};
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        PartNode *own = &parts->nodes[node];
        bool can_split = own->is_shown && !own->is_fixed && parts_replace_cortex(scene);
        own->stack =
            node && can_split ? parts->nodes[parts->hierarchy.parent[node]].stack : NO_STACK;
        NodeLook look = parts_look(scene, node);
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

void parts_cut(Scene *scene, bool has_changed) {
    SCRATCH(scratch);
    Parts *parts = scene->parts;
    StackList stacks = find_stacks(&scratch, scene);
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
