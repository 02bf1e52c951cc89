/* Which of an atlas's parts are shown, and in which colours. */
#include "view/layers/parts/parts.h"

#include "common/spelling.h"

bool parts_load(Parts *parts, Error *error) {
    int index = parts->settings->atlas;
    if (parts->loaded_atlas == index) return true;
    if (parts->atlas_count == 0)
        return fail(error,
                    "the bundle has no parts to show; bake it with a segmentation or --atlas");
    if ((size_t)index >= parts->atlas_count)
        return fail(error, "atlas: the bundle has no atlas %d; choose from 0 to %zu", index,
                    parts->atlas_count - 1);

    arena_free(&parts->atlas_arena);
    arena_free(&parts->piece_arena);
    *parts = (Parts){parts->scene,
                     parts->settings,
                     parts->atlas_count,
                     .loaded_atlas = -1,
                     .serial = parts->serial + 1,
                     .pass = parts->pass};
    if (!atlas_get_regions(parts->scene->bundle, (size_t)index, &parts->atlas, error) ||
        !atlas_get_hierarchy(parts->scene->bundle, (size_t)index, &parts->hierarchy, error))
        return false;
    parts->nodes = arena_array(&parts->atlas_arena, PartNode, parts->hierarchy.node_count);
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++)
        parts->nodes[node] =
            (PartNode){.stack = NO_STACK, .movement = {POSE_AT_REST, POSE_AT_REST}};
    parts->loaded_atlas = index;
    return true;
}

NodeLook parts_look(const Parts *parts, uint32_t node) {
    NodeLook look = node_look_get(&parts->settings->node, parts_name(parts, node));
    if (node == 0 && look.slabs == 0) look.slabs = parts->settings->slabs;
    return look;
}

static RegionKind kind_of(const Parts *parts, uint32_t node) {
    return parts->atlas.regions.kind[parts->hierarchy.region[node]];
}

/* Of what belongs to no lobe: the fluid around the brain would wrap all the rest, and vessels,
 * lesions and the crumbs of cortex that a parcellation leaves over would litter the picture. */
static bool is_clutter(const Parts *parts, uint32_t node) {
    uint32_t lobe;
    if (!text_ends_with(parts_name(parts, parts->hierarchy.parent[node]), "-other")) return false;
    if (text_ends_with(parts_name(parts, node), "h.cortex"))
        return hierarchy_find(&parts->hierarchy, "left-frontal", &lobe) &&
               hierarchy_find(&parts->hierarchy, "right-frontal", &lobe);
    return kind_of(parts, node) == REGION_FLUID || kind_of(parts, node) == REGION_WHITE_MATTER;
}

NodeNames parts_hidden(Arena *arena, const Parts *parts) {
    const NodeNames *isolated = &parts->settings->isolate;
    NodeNames hidden = parts->settings->hide;
    for (uint32_t node = 1; hidden.is_auto && node < parts->hierarchy.node_count; node++)
        if (is_clutter(parts, node) && !node_names_have(isolated, parts_name(parts, node)) &&
            !node_names_have(isolated, parts_name(parts, parts->hierarchy.parent[node])))
            list_push(arena, &hidden.names, parts_name(parts, node));
    return hidden;
}

bool parts_take_colors_of(const Parts *parts, const ShownVolume *map) {
    return map->info.site_kind == SITES_REGIONS &&
           !bundle_has(parts->scene->bundle, "/atlases/%d/labels", parts->loaded_atlas);
}

/* The last table that shows the region gives its colour, and beside such parts the others are grey.
 * NaN if no table is shown. */
static Vec3 color_by_tables(const Parts *parts, size_t row) {
    const Content *content = parts->scene->content;
    const Vec3 grey = {{0.6f, 0.6f, 0.6f}};
    Vec3 color = VEC3_NONE;
    for (size_t n = content->count; n-- > 0;) {
        const ShownVolume *map = content->maps[n];
        if (!parts_take_colors_of(parts, map) || row >= map->sites.baked.sites.count) continue;
        if (color_scale_shows(&map->scale, map->rule.site_levels[row]))
            return color_scale_color(&map->scale, map->rule.site_levels[row]);
        color = grey;
    }
    return color;
}

static Vec3 leaf_color(const Parts *parts, uint32_t leaf, float strength) {
    const Regions *regions = &parts->atlas.regions;
    size_t row = parts->hierarchy.region[leaf];
    Vec3 of_value = color_by_tables(parts, row);
    if (vec3_is_finite(of_value)) return of_value;
    /* FreeSurfer's table has one side's white matter in green. */
    const Vec3 ivory = {{0.88f, 0.86f, 0.81f}};
    if (text_equal(array_text(&regions->title, row), "Cerebral white matter")) return ivory;
    return region_color(regions->color[row], strength);
}

Vec3 parts_color(const Parts *parts, uint32_t leaf) {
    return leaf_color(parts, leaf, parts->scene->plan.settings.color_strength);
}

Vec3 parts_drawn_color(const Parts *parts, uint32_t leaf) {
    const float selected_gain = 0.45f, other_share = 0.3f, other_brightness = 0.72f;
    float strength = parts->scene->plan.settings.color_strength;
    if (parts->settings->select.names.count == 0 || parts->nodes[0].is_selected)
        return leaf_color(parts, leaf, strength);
    for (uint32_t node = leaf; node > 0; node = parts->hierarchy.parent[node])
        if (parts->nodes[node].is_selected)
            return leaf_color(parts, leaf, min_float(strength + selected_gain, 1));
    return vec3_scale(leaf_color(parts, leaf, other_share * strength), other_brightness);
}

/* ---- Which nodes are shown ---- */

static bool check_name(const Parts *parts, const char *setting, const char *name, Error *error) {
    SCRATCH(scratch);
    uint32_t node;
    if (hierarchy_find(&parts->hierarchy, name, &node)) return true;
    TextList names = {0};
    for (node = 0; node < parts->hierarchy.node_count; node++)
        list_push(&scratch, &names, parts_name(parts, node));
    const char *nearest = spelling_nearest(name, names);
    if (nearest)
        return fail(error, "%s: atlas %d has no node '%s'; did you mean %s?", setting,
                    parts->loaded_atlas, name, nearest);
    const char *last = parts_name(parts, parts->hierarchy.node_count - 1);
    return fail(error,
                "%s: atlas %d has no node '%s'; give a group such as %s, or a region such as %s",
                setting, parts->loaded_atlas, name,
                parts_name(parts, parts->hierarchy.parent[parts->hierarchy.node_count - 1]), last);
}

static bool check_names(const Parts *parts, Error *error) {
    const PartsSettings *settings = parts->settings;
    const struct {
        const char *setting;
        TextList names;
    } lists[] = {{"select", settings->select.names},
                 {"hide", settings->hide.names},
                 {"isolate", settings->isolate.names},
                 {"unexplode", settings->unexplode.names}};
    for (size_t l = 0; l < COUNT_OF(lists); l++)
        for (size_t n = 0; n < lists[l].names.count; n++)
            if (!check_name(parts, lists[l].setting, lists[l].names.items[n], error)) return false;
    for (size_t n = 0; n < settings->node.count; n++)
        if (!check_name(parts, "node", settings->node.items[n].name, error)) return false;
    return true;
}

/* Whether the list has the node, or one above it. */
static bool is_within(const Parts *parts, const NodeNames *list, uint32_t node) {
    for (; !node_names_have(list, parts_name(parts, node)); node = parts->hierarchy.parent[node])
        if (node == 0) return false;
    return true;
}

bool parts_is_listed(const Parts *parts, const NodeNames *hidden, uint32_t leaf) {
    const NodeNames *isolated = &parts->settings->isolate;
    return (isolated->names.count == 0 || is_within(parts, isolated, leaf)) &&
           !is_within(parts, hidden, leaf);
}

static bool leaf_is_shown(const Parts *parts, const NodeNames *hidden, uint32_t leaf) {
    RegionKind kind = kind_of(parts, leaf);
    bool is_deep = kind == REGION_DEEP || kind == REGION_HINDBRAIN || kind == REGION_FLUID;
    return (is_deep || parts->replaces_cortex || parts->settings->isolate.names.count) &&
           parts_is_listed(parts, hidden, leaf) &&
           hemisphere_shows(parts->scene->plan.settings.hemisphere,
                            parts->atlas.regions.side[parts->hierarchy.region[leaf]]);
}

/* Tells whether any node's showing or fixing has changed. */
static bool choose_nodes(Parts *parts) {
    SCRATCH(scratch);
    NodeNames hidden = parts_hidden(&scratch, parts);
    bool *is_shown = arena_array(&scratch, bool, parts->hierarchy.node_count), has_changed = false;
    for (uint32_t node = parts->hierarchy.node_count; node-- > 0;) {
        PartNode *own = &parts->nodes[node];
        if (parts->hierarchy.region[node]) is_shown[node] = leaf_is_shown(parts, &hidden, node);
        is_shown[parts->hierarchy.parent[node]] |= is_shown[node];
        bool is_fixed = is_within(parts, &parts->settings->unexplode, node);
        has_changed |= own->is_shown != is_shown[node] || own->is_fixed != is_fixed;
        own->is_shown = is_shown[node];
        own->is_fixed = is_fixed;
        own->is_selected = node_names_have(&parts->settings->select, parts_name(parts, node));
    }
    return has_changed;
}

/* ---- The framing ---- */

static void frame_parts(const Parts *parts, Scene *scene) {
    const float between_extremes = 1.03f; /* the surface may bulge a little further */
    size_t count = parts->pieces.count * PIECE_EXTREMES;
    Vec3 *points = arena_array(&scene->update_arena, Vec3, count);
    for (size_t at = 0; at < count; at++) {
        const PartPiece *piece = &parts->pieces.items[at / PIECE_EXTREMES];
        points[at] = affine_point(&piece->world_from_source, piece->extremes[at % PIECE_EXTREMES]);
    }
    Box box = count ? box_of_points(points, count) : parts->hierarchy.bounds[0];
    Sphere sphere = sphere_grown_to_hold((Sphere){box_center(box), 1}, points, count);
    scene->shown.stand_in = (Sphere){sphere.center, between_extremes * sphere.radius + 1};
    scene->shown.stand_in_extremes = (Mesh){.positions = points, .vertex_count = (uint32_t)count};
}

/* The one side that the shown parts belong to, or SIDE_COUNT. */
static Side shown_side(const Parts *parts) {
    bool has[SIDE_COUNT + 1] = {0};
    for (size_t p = 0; p < parts->pieces.count; p++)
        has[parts->atlas.regions.side[parts->hierarchy.region[parts->pieces.items[p].leaf]]] = true;
    return has[SIDE_LEFT] == has[SIDE_RIGHT] ? SIDE_COUNT : has[SIDE_LEFT] ? SIDE_LEFT : SIDE_RIGHT;
}

/* At a slant that shows both the slabs' faces and their row, and from the outer side. */
static CameraAngles camera_for_slabs(const Slabs *slabs, float outward) {
    if (slabs->along == 2) return (CameraAngles){outward * 60, 34};
    Vec3 normal = vec3_scale(slabs->axes[slabs->along], slabs->along == 0 ? -outward : 1);
    CameraAngles facing = camera_angles_toward(normal);
    float swing = slabs->along == 0 ? -outward * 46 : outward * 46;
    return (CameraAngles){roundf(facing.yaw + swing), roundf(0.5f * facing.pitch + 20)};
}

/* Two hemispheres are seen from the front, where neither hides the other, and one from its side. */
static CameraAngles camera_for_parts(const Parts *parts) {
    Side side = shown_side(parts);
    float outward = side == SIDE_RIGHT ? -1 : 1;
    if (parts->stacks.count) return camera_for_slabs(&parts->stacks.items[0].slabs, outward);
    return side == SIDE_COUNT ? (CameraAngles){14, 38} : (CameraAngles){outward * 78, 10};
}

/* ---- The layer ---- */

static bool open_parts(void *state, Scene *scene, Error *error) {
    (void)error;
    Parts *parts = state;
    *parts =
        (Parts){scene, .atlas_count = bundle_count(scene->bundle, "/atlases"), .loaded_atlas = -1};
    arena_adopt(scene->arena, &parts->atlas_arena);
    arena_adopt(scene->arena, &parts->piece_arena);
    return true;
}

static bool moves_anything(const PartsSettings *settings) {
    bool moves = settings->explode > 0 || settings->slabs > 1;
    for (size_t n = 0; n < settings->node.count; n++)
        moves |= settings->node.items[n].explode > 0 || settings->node.items[n].slabs > 1;
    return moves;
}

/* With deep structures asked for, choosing nodes chooses among those. */
static StandIn stand_in(const void *state, const void *own_settings) {
    const Parts *parts = state;
    const PartsSettings *settings = own_settings;
    if (settings->parts == SWITCH_OFF) return STAND_IN_NEVER;
    if (moves_anything(settings)) return STAND_IN_APART;
    if (settings->parts == SWITCH_ON) return STAND_IN_WHOLE;
    if (settings->deep_opacity > 0) return STAND_IN_NEVER;
    if (settings->select.names.count || settings->hide.names.count || settings->isolate.names.count)
        return STAND_IN_WHOLE;
    return parts->atlas_count > 0 ? STAND_IN_IF_ALONE : STAND_IN_NEVER;
}

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    Parts *parts = state;
    parts->settings = settings;
    parts->are_shown = parts->replaces_cortex = parts->is_moving = false;
    if (!scene->plan.shows_stand_in && parts->settings->deep_opacity == 0) return true;
    if (!parts_load(parts, error) || !check_names(parts, error) ||
        (!parts->meshes.faces &&
         !atlas_get_parts(scene->bundle, (size_t)parts->loaded_atlas, &parts->meshes, error)))
        return false;
    parts->are_shown = true;
    parts->replaces_cortex = scene->plan.shows_stand_in;
    parts_cut(parts, choose_nodes(parts));
    parts->home_camera = camera_for_parts(parts);
    parts_place(parts);
    scene->shown.has_structures_inside |= !parts->replaces_cortex;
    if (!parts->replaces_cortex) return true;
    frame_parts(parts, scene);
    scene->shown.stand_in_camera = parts->home_camera;
    return true;
}

static bool pick_parts(void *state, const Scene *scene, Ray ray, PickWish wish, Pick *pick,
                       Error *error) {
    (void)scene, (void)error;
    const float least_hiding_opacity = 0.5f;
    const Parts *parts = state;
    bool is_wanted =
        parts->replaces_cortex
            ? wish & PICK_SOURCE
            : (wish & PICK_STRUCTURES) && parts->settings->deep_opacity >= least_hiding_opacity;
    if (!is_wanted) return true;
    PartHit hit = parts_pick(parts, ray, !parts->replaces_cortex);
    if (hit.distance < pick->distance)
        *pick = (Pick){true,
                       ray_at(ray, hit.distance),
                       hit.distance,
                       .source = hit.source,
                       .name = parts_name(parts, hit.piece->leaf),
                       .title = array_text(&parts->hierarchy.title, hit.piece->leaf)};
    return true;
}

const Layer parts_layer = {{parts_rows, PARTS_SETTING_COUNT},
                           sizeof(PartsSettings),
                           sizeof(Parts),
                           .open = open_parts,
                           .stand_in = stand_in,
                           .update = update,
                           .passes = {[PASS_STRUCTURES] = parts_draw},
                           .pick = pick_parts,
                           .tools = {&parts_tool}};
