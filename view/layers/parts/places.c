/* Moves the nodes and the slabs, and composes their poses down the hierarchy (McGraw and
 * Guayaquil-Sosa 2017, section 3.2). */
#include "view/layers/parts/parts.h"

/* With every level exploded, regions part less than lobes, so that lobes read as groups. */
static const float level_share[] = {
    [LEVEL_HEMISPHERE] = 2.4f, [LEVEL_LOBE] = 1.6f, [LEVEL_REGION] = 0.7f};

static const float settling_seconds = 0.09f; /* in which about two thirds of the way is covered */

static ExplodeLevel level_below(const Hierarchy *hierarchy, uint32_t parent) {
    return hierarchy->region[parent + 1] ? LEVEL_REGION : parent ? LEVEL_LOBE : LEVEL_HEMISPHERE;
}

static float share_of_explosion(const Parts *parts, uint32_t node) {
    const PartsSettings *settings = parts->settings;
    int level = level_below(&parts->hierarchy, node);
    if (settings->explode_level != LEVEL_AUTO) return settings->explode_level == level;
    return settings->explosion == EXPLOSION_RADIAL ? level_share[level] : node == 0;
}

/* A node's own explosion, or else its share of the whole brain's, which leaves slabs whole. */
static Explosion explosion_of(const Parts *parts, uint32_t node) {
    const PartsSettings *settings = parts->settings;
    const PartNode *own = &parts->nodes[node];
    NodeLook look = parts_look(parts, node);
    if (own->is_fixed || settings->parts == SWITCH_OFF) return (Explosion){0};
    if (!isnan(look.explode))
        return (Explosion){look.explosion, look.explode, look.axis, look.hinge};

    float share = share_of_explosion(parts, node);
    return (Explosion){settings->explosion, own->stack == NO_STACK ? share * settings->explode : 0,
                       settings->explode_axis, look.hinge};
}

static Box room_of_slabs(const Stack *stack) {
    Box room = box_empty();
    for (int slab = 0; slab < stack->slabs.count; slab++) {
        Affine moved = pose_matrix(slabs_pose(&stack->slabs, &stack->look, slab));
        for (int corner = 0; corner < 8; corner++) {
            Vec3 point =
                slabs_world(&stack->slabs, box_corner(slabs_box(&stack->slabs, slab), corner));
            room = box_with_point(room, affine_point(&moved, point));
        }
    }
    return room;
}

/* A row along an axis leaves room for what the children have become; others go by the anatomy. */
static void explode_children(Parts *parts, uint32_t parent) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &parts->hierarchy;
    Explosion explosion = explosion_of(parts, parent);
    LIST(PartNode *) children = {0};
    LIST(Box) boxes = {0};
    for (uint32_t node = parent + 1, end = hierarchy_end(hierarchy, parent); node < end; node++) {
        PartNode *child = &parts->nodes[node];
        if (hierarchy->parent[node] != parent || !child->is_shown || child->is_fixed) continue;
        list_push(&scratch, &children, child);
        list_push(&scratch, &boxes,
                  explosion.kind == EXPLOSION_AXIS ? child->bounds : hierarchy->bounds[node]);
    }
    Pose *poses = arena_array(&scratch, Pose, boxes.count);
    Family family = {hierarchy->bounds[0], hierarchy->bounds[parent], boxes.items, boxes.count};
    explosion_poses(&explosion, &family, poses);

    Box room = box_empty();
    for (size_t c = 0; c < children.count; c++) {
        children.items[c]->movement.goal = poses[c];
        room = box_union(room, affine_box(pose_matrix(poses[c]), children.items[c]->bounds));
    }
    if (children.count) parts->nodes[parent].bounds = room;
}

/* From the leaves up, since a node's size depends on its children's poses. */
static void aim_nodes(Parts *parts) {
    for (uint32_t node = parts->hierarchy.node_count; node-- > 0;) {
        PartNode *own = &parts->nodes[node];
        own->movement.goal = POSE_AT_REST;
        own->bounds = parts->hierarchy.bounds[node];
        if (own->is_shown && !parts->hierarchy.region[node]) explode_children(parts, node);
        if (own->stack != NO_STACK && parts->stacks.items[own->stack].node == node)
            own->bounds = room_of_slabs(&parts->stacks.items[own->stack]);
    }
}

static void follow(Parts *parts, Movement *movement) {
    if (!parts->scene->moves_smoothly || pose_is_near(movement->now, movement->goal))
        movement->now = movement->goal;
    else
        parts->is_moving = true;
}

static void place_nodes(Parts *parts) {
    SCRATCH(scratch);
    Pose *world_goal = arena_array(&scratch, Pose, parts->hierarchy.node_count);
    world_goal[0] = POSE_AT_REST;
    parts->nodes[0].world_from_source = affine_identity();
    for (uint32_t node = 1; node < parts->hierarchy.node_count; node++) {
        PartNode *own = &parts->nodes[node];
        uint32_t parent = parts->hierarchy.parent[node];

        /* A fixed node undoes what those above it have done. */
        if (own->is_fixed) own->movement.goal = pose_inverse(world_goal[parent]);
        world_goal[node] = pose_then(own->movement.goal, world_goal[parent]);
        follow(parts, &own->movement);
        own->world_from_source =
            affine_multiply(parts->nodes[parent].world_from_source, pose_matrix(own->movement.now));
    }
}

static void place_slabs(Parts *parts, Stack *stack) {
    Settings seen = parts->scene->plan.settings;
    if (isnan(seen.camera.yaw)) seen.camera = parts->home_camera;
    Camera camera = camera_make(&seen, (Sphere){.radius = 1}, 1, 1);
    Affine source_from_world = affine_inverse(parts->nodes[stack->node].world_from_source);
    Viewer viewer = {affine_direction(&source_from_world, camera.right),
                     affine_direction(&source_from_world, camera.up),
                     affine_direction(&source_from_world, vec3_scale(camera.forward, -1))};
    for (int slab = 0; slab < stack->slabs.count; slab++) {
        stack->movement[slab].goal =
            slab + 1 == stack->look.pick
                ? slabs_picked_pose(&stack->slabs, &stack->look, slab, viewer)
                : slabs_pose(&stack->slabs, &stack->look, slab);
        follow(parts, &stack->movement[slab]);
    }
}

/* A slab moves in the space of the node that was split, and carries what has moved within it. */
static void place_piece(const Parts *parts, PartPiece *piece) {
    piece->world_from_source = parts->nodes[piece->leaf].world_from_source;
    if (piece->stack == NO_STACK) return;
    const Stack *stack = &parts->stacks.items[piece->stack];
    Affine world_from_node = parts->nodes[stack->node].world_from_source;
    Affine node_from_leaf =
        affine_multiply(affine_inverse(world_from_node), piece->world_from_source);
    piece->world_from_source = affine_multiply(
        world_from_node,
        affine_multiply(pose_matrix(stack->movement[piece->slab].now), node_from_leaf));
}

void parts_place(Parts *parts) {
    parts->is_moving = false;
    aim_nodes(parts);
    place_nodes(parts);
    for (size_t s = 0; s < parts->stacks.count; s++) place_slabs(parts, &parts->stacks.items[s]);
    for (size_t p = 0; p < parts->pieces.count; p++) place_piece(parts, &parts->pieces.items[p]);
}

void parts_advance(Parts *parts, float seconds) {
    float share = 1 - expf(-seconds / settling_seconds);
    for (uint32_t node = 0; parts->is_moving && node < parts->hierarchy.node_count; node++) {
        Movement *movement = &parts->nodes[node].movement;
        movement->now = pose_mix(movement->now, movement->goal, share);
    }
    for (size_t s = 0; parts->is_moving && s < parts->stacks.count; s++)
        for (int slab = 0; slab < parts->stacks.items[s].slabs.count; slab++) {
            Movement *movement = &parts->stacks.items[s].movement[slab];
            movement->now = pose_mix(movement->now, movement->goal, share);
        }
}
