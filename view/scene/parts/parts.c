#include "view/scene/parts/parts.h"

#include "common/spelling.h"
#include "view/scene/context.h"
#include "view/scene/fibers/fibers.h"
#include "view/scene/framing.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts_layout.h"
#include "view/scene/volumes/volumes.h"

static void release(void *resource) {
    Parts *parts = resource;
    arena_free(&parts->atlas_arena);
    arena_free(&parts->piece_arena);
}

void parts_open(Scene *scene) {
    scene->parts = arena_new(scene->arena, Parts);
    *scene->parts = (Parts){bundle_count(scene->bundle, "/atlases"), .loaded_atlas = -1};
    arena_defer(scene->arena, release, scene->parts);
}

static bool moves_anything(const Settings *settings) {
    bool moves = settings->explode > 0 || settings->slabs > 1;
    for (size_t n = 0; n < settings->node.count; n++)
        moves |= settings->node.items[n].explode > 0 || settings->node.items[n].slabs > 1;
    return moves;
}

static bool has_only_atlases(const Scene *scene) {
    const Volumes *volumes = scene->volumes;
    size_t others = volumes->map_count + volumes->series_count + scene->fibers->tract_count +
                    (size_t)scene->context->count;
    return scene->parts->atlas_count > 0 && others == 0 && !scene_has_cortex(scene) &&
           !volumes->has_anatomy;
}

/* With deep structures asked for, choosing nodes chooses among those. */
static bool wants_parts(const Scene *scene) {
    const Settings *settings = &scene->settings;
    if (settings->parts != PARTS_AUTO) return settings->parts == PARTS_ON;
    bool chooses =
        settings->select.names.count || settings->hide.names.count || settings->isolate.names.count;
    return moves_anything(settings) ||
           ((chooses || has_only_atlases(scene)) && settings->deep_opacity == 0);
}

bool parts_replace_cortex(const Scene *scene) {
    return scene->parts->replaces_cortex;
}

bool parts_are_apart(const Scene *scene) {
    return parts_replace_cortex(scene) &&
           (moves_anything(&scene->settings) || scene->parts->is_moving);
}

bool parts_load(Scene *scene, Error *error) {
    Parts *parts = scene->parts;
    int index = scene->settings.atlas;
    if (parts->loaded_atlas == index) return true;
    if (parts->atlas_count == 0)
        return fail(error,
                    "the bundle has no parts to show; bake it with a segmentation or --atlas");
    if ((size_t)index >= parts->atlas_count)
        return fail(error, "atlas: the bundle has no atlas %d; choose from 0 to %zu", index,
                    parts->atlas_count - 1);

    release(parts);
    *parts = (Parts){parts->atlas_count, .loaded_atlas = -1, .serial = parts->serial + 1,
                     .moves_smoothly = parts->moves_smoothly};
    if (!atlas_get_regions(scene->bundle, (size_t)index, &parts->atlas, error) ||
        !atlas_get_hierarchy(scene->bundle, (size_t)index, &parts->hierarchy, error))
        return false;
    parts->nodes = arena_array(&parts->atlas_arena, PartNode, parts->hierarchy.node_count);
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++)
        parts->nodes[node] =
            (PartNode){.stack = NO_STACK, .movement = {POSE_AT_REST, POSE_AT_REST}};
    parts->loaded_atlas = index;
    return true;
}

NodeLook parts_look(const Scene *scene, uint32_t node) {
    NodeLook look = node_look_get(&scene->settings.node, parts_name(scene->parts, node));
    if (node == 0 && look.slabs == 0) look.slabs = scene->settings.slabs;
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

NodeNames parts_hidden(Arena *arena, const Scene *scene) {
    const Parts *parts = scene->parts;
    const NodeNames *isolated = &scene->settings.isolate;
    NodeNames hidden = scene->settings.hide;
    for (uint32_t node = 1; hidden.is_auto && node < parts->hierarchy.node_count; node++)
        if (is_clutter(parts, node) && !node_names_have(isolated, parts_name(parts, node)) &&
            !node_names_have(isolated, parts_name(parts, parts->hierarchy.parent[node])))
            list_push(arena, &hidden.names, parts_name(parts, node));
    return hidden;
}

static Vec3 leaf_color(const Parts *parts, uint32_t leaf, float strength) {
    const Regions *regions = &parts->atlas.regions;
    size_t row = parts->hierarchy.region[leaf];
    /* FreeSurfer's table has one side's white matter in green. */
    const Vec3 ivory = {{0.88f, 0.86f, 0.81f}};
    if (text_equal(array_text(&regions->title, row), "Cerebral white matter")) return ivory;
    return palette_region(regions->color[row], strength);
}

Vec3 parts_color(const Scene *scene, uint32_t leaf) {
    return leaf_color(scene->parts, leaf, scene->settings.color_strength);
}

Vec3 parts_drawn_color(const Scene *scene, uint32_t leaf) {
    const float selected_gain = 0.45f, other_share = 0.3f, other_brightness = 0.72f;
    const Parts *parts = scene->parts;
    float strength = scene->settings.color_strength;
    if (scene->settings.select.names.count == 0 || parts->nodes[0].is_selected)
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

static bool check_names(const Scene *scene, Error *error) {
    const Settings *settings = &scene->settings;
    const struct {
        const char *setting;
        TextList names;
    } lists[] = {{"select", settings->select.names},
                 {"hide", settings->hide.names},
                 {"isolate", settings->isolate.names},
                 {"unexplode", settings->unexplode.names}};
    for (size_t l = 0; l < COUNT_OF(lists); l++)
        for (size_t n = 0; n < lists[l].names.count; n++)
            if (!check_name(scene->parts, lists[l].setting, lists[l].names.items[n], error))
                return false;
    for (size_t n = 0; n < settings->node.count; n++)
        if (!check_name(scene->parts, "node", settings->node.items[n].name, error)) return false;
    return true;
}

/* Whether the list has the node, or one above it. */
static bool is_within(const Parts *parts, const NodeNames *list, uint32_t node) {
    for (; !node_names_have(list, parts_name(parts, node)); node = parts->hierarchy.parent[node])
        if (node == 0) return false;
    return true;
}

bool parts_is_listed(const Scene *scene, const NodeNames *hidden, uint32_t leaf) {
    const NodeNames *isolated = &scene->settings.isolate;
    return (isolated->names.count == 0 || is_within(scene->parts, isolated, leaf)) &&
           !is_within(scene->parts, hidden, leaf);
}

static bool leaf_is_shown(const Scene *scene, const NodeNames *hidden, uint32_t leaf) {
    const Parts *parts = scene->parts;
    RegionKind kind = kind_of(parts, leaf);
    bool is_deep = kind == REGION_DEEP || kind == REGION_HINDBRAIN || kind == REGION_FLUID;
    return (is_deep || parts_replace_cortex(scene) || scene->settings.isolate.names.count) &&
           parts_is_listed(scene, hidden, leaf) &&
           scene_shows_side(scene, parts->atlas.regions.side[parts->hierarchy.region[leaf]]);
}

/* Tells whether any node's showing or fixing has changed. */
static bool choose_nodes(Scene *scene) {
    SCRATCH(scratch);
    Parts *parts = scene->parts;
    NodeNames hidden = parts_hidden(&scratch, scene);
    bool *is_shown = arena_array(&scratch, bool, parts->hierarchy.node_count), has_changed = false;
    for (uint32_t node = parts->hierarchy.node_count; node-- > 0;) {
        PartNode *own = &parts->nodes[node];
        if (parts->hierarchy.region[node]) is_shown[node] = leaf_is_shown(scene, &hidden, node);
        is_shown[parts->hierarchy.parent[node]] |= is_shown[node];
        bool is_fixed = is_within(parts, &scene->settings.unexplode, node);
        has_changed |= own->is_shown != is_shown[node] || own->is_fixed != is_fixed;
        own->is_shown = is_shown[node];
        own->is_fixed = is_fixed;
        own->is_selected = node_names_have(&scene->settings.select, parts_name(parts, node));
    }
    return has_changed;
}

static bool show(Scene *scene, bool replaces_cortex, Error *error) {
    Parts *parts = scene->parts;
    parts->are_shown = parts->replaces_cortex = parts->is_moving = false;
    if (!replaces_cortex && scene->settings.deep_opacity == 0) return true;
    if (!parts_load(scene, error) || !check_names(scene, error) ||
        (!parts->meshes.faces &&
         !atlas_get_parts(scene->bundle, (size_t)parts->loaded_atlas, &parts->meshes, error)))
        return false;
    parts->are_shown = true;
    parts->replaces_cortex = replaces_cortex;
    parts_cut(scene, choose_nodes(scene));
    framing_face_parts(scene);
    parts_place(scene);
    return true;
}

bool parts_update(Scene *scene, Error *error) {
    const Parts *parts = scene->parts;
    if (wants_parts(scene)) return show(scene, true, error);

    /* The cortex comes back only once the parts have come together. */
    if (parts->replaces_cortex && parts->moves_smoothly && !show(scene, true, error)) return false;
    return parts->is_moving || show(scene, false, error);
}
