#include "view/scene/parts/parts_guides.h"

/* A centre line is the path of the centre as its pose is blended in, so a fan's is an arc. */
static void trace(Arena *arena, GuideList *guides, Affine world_from_parent, Pose pose,
                  Vec3 center) {
    const int arc_steps = 24;
    int steps = pose_turns(pose) ? arc_steps : 1;
    Vec3 from = affine_point(&world_from_parent, center);
    float along_mm = 0;
    for (int step = 1; step <= steps; step++) {
        Pose partway = pose_mix(POSE_AT_REST, pose, (float)step / (float)steps);
        Affine moved = affine_multiply(world_from_parent, pose_matrix(partway));
        Vec3 to = affine_point(&moved, center);
        if (vec3_distance(from, to) > 0.01f)
            list_push(arena, guides, (Guide){{from, to}, along_mm});
        along_mm += vec3_distance(from, to);
        from = to;
    }
}

/* Slabs hang on one line, which runs from each one's centre to the next's. */
static void thread_slabs(Arena *arena, GuideList *guides, const Parts *parts, const Stack *stack) {
    Affine world_from_node = parts->nodes[stack->node].world_from_source;
    Vec3 from = {0};
    float along_mm = 0;
    for (int slab = 0; slab < stack->slabs.count; slab++) {
        Affine moved = affine_multiply(world_from_node,
                                       pose_matrix(slabs_pose(&stack->slabs, &stack->look, slab)));
        Vec3 center = slabs_shape(&stack->slabs, slab).center, to = affine_point(&moved, center);
        if (slab > 0) list_push(arena, guides, (Guide){{from, to}, along_mm});
        if (slab > 0) along_mm += vec3_distance(from, to);
        from = to;
        if (slab + 1 != stack->look.pick) continue;
        moved = affine_multiply(world_from_node, pose_matrix(stack->movement[slab].now));
        list_push(arena, guides, (Guide){{to, affine_point(&moved, center)}});
    }
}

GuideList parts_center_lines(Arena *arena, const Parts *parts) {
    GuideList guides = {0};
    for (uint32_t node = 1; node < parts->hierarchy.node_count; node++)
        if (parts->nodes[node].is_shown && !parts->nodes[node].is_fixed)
            trace(arena, &guides, parts->nodes[parts->hierarchy.parent[node]].world_from_source,
                  parts->nodes[node].movement.now, box_center(parts->hierarchy.bounds[node]));
    for (size_t s = 0; s < parts->stacks.count; s++)
        thread_slabs(arena, &guides, parts, &parts->stacks.items[s]);
    return guides;
}

GuideList parts_selection_boxes(Arena *arena, const Parts *parts) {
    GuideList guides = {0};
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        const PartNode *own = &parts->nodes[node];
        for (int n = 0; own->is_selected && own->is_shown && n < BOX_EDGES; n++) {
            Segment edge = box_edge(own->bounds, n);
            list_push(arena, &guides,
                      (Guide){{affine_point(&own->world_from_source, edge.from),
                               affine_point(&own->world_from_source, edge.to)}});
        }
    }
    return guides;
}
