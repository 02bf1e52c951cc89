/* Runs the layers. */
#include <assert.h>

#include "view/layers/layer.h"
#include "view/settings/places.h"

/* ---- Settings ---- */

/* Scene files and the help list these groups in this order. Any other comes after them. */
static const char group_order[] =
    "Camera|Cut|Cortex|Volumes|Slices|Marks|Exploded view|Tracts|Touch|Ink|Context|Layout|Picture";

size_t layer_settings_offset(const Layer *layer) {
    size_t offset = offsetof(Settings, of_layers), alignment = _Alignof(max_align_t);
    for (const Layer *const *before = layers; *before != layer; before++)
        offset += ((*before)->settings_size + alignment - 1) / alignment * alignment;
    assert(offset + layer->settings_size <= sizeof(Settings));
    return offset;
}

typedef LIST(Option) OptionList;

/* Each goes to the end of its group. */
static void add_rows(Arena *arena, OptionList *rows, OptionTable table, size_t offset) {
    for (size_t n = 0; n < table.count; n++) {
        Option row = table.rows[n];
        row.offset += offset;
        unsigned rank = (unsigned)option_choice_index(group_order, row.group);
        size_t at = rows->count;
        list_push(arena, rows, row);
        for (;
             at > 0 && (unsigned)option_choice_index(group_order, rows->items[at - 1].group) > rank;
             at--)
            rows->items[at] = rows->items[at - 1];
        rows->items[at] = row;
    }
}

OptionTable settings_table(Arena *arena) {
    OptionList rows = {0};
    add_rows(arena, &rows, shared_settings, 0);
    for (const Layer *const *layer = layers; *layer; layer++)
        add_rows(arena, &rows, (*layer)->settings, layer_settings_offset(*layer));
    return (OptionTable){rows.items, rows.count};
}

OptionTarget settings_target(Arena *arena, Settings *settings) {
    return (OptionTarget){settings_table(arena), settings, places_rewrite};
}

/* ---- The scene ---- */

bool scene_open(Arena *arena, const char *path, Scene *scene, Error *error) {
    *scene = (Scene){arena, .content = arena_new(arena, Content)};
    scene->subject = &scene->content->subject;
    arena_adopt(arena, &scene->update_arena);
    if (!path) scene->bundle = regions_empty_bundle(arena);
    if ((path && !bundle_open(arena, path, &scene->bundle, error)) ||
        !content_open(arena, scene->bundle, scene->content, error))
        return false;
    for (size_t n = 0; layers[n]; n++) {
        scene->states = arena_resize(arena, scene->states, n + 1, sizeof *scene->states);
        scene->states[n] = arena_alloc(arena, 1, layers[n]->state_size);
        if (layers[n]->open && !layers[n]->open(scene->states[n], scene, error)) return false;
    }
    return true;
}

static const void *own_settings(const Settings *settings, const Layer *layer) {
    return (const char *)settings + layer_settings_offset(layer);
}

static StandIn wanted_stand_in(const Scene *scene, const Settings *settings) {
    StandIn most =
        scene->moves_smoothly && scene->plan.shows_stand_in ? STAND_IN_APART : STAND_IN_NEVER;
    for (size_t n = 0; layers[n]; n++) {
        if (!layers[n]->stand_in) continue;
        StandIn own = layers[n]->stand_in(scene->states[n], own_settings(settings, layers[n]));
        if (own > most) most = own;
    }
    return most;
}

bool scene_update(Scene *scene, const Settings *settings, HeldView held, Error *error) {
    PlanRequest request = {settings, held, wanted_stand_in(scene, settings),
                           scene->has_other_things};
    Plan *plan = &scene->plan;
    if (!plan_choose(plan, &request, scene->content, error) ||
        !content_update_maps(scene->content, &plan->settings, plan->series, plan->medium.is_light,
                             error))
        return false;
    arena_free(&scene->update_arena);
    scene->shown = shown_nothing();
    scene->legend = (Legend){0};
    for (size_t n = 0; layers[n]; n++)
        if (layers[n]->update &&
            !layers[n]->update(scene->states[n], scene, own_settings(settings, layers[n]), error))
            return false;
    plan_dress_body(plan, &scene->shown, scene->content);
    if (plan->solid && !subject_load_solid(&scene->content->subject, plan_solid_kind(plan), error))
        return false;
    if (!content_update_anatomy(scene->content, &plan->settings, plan->anatomy_mode, error))
        return false;
    plan_frame(plan, &scene->shown, scene->content);
    plan_antialias(plan, &scene->shown, scene->content);
    for (size_t n = 0; layers[n]; n++)
        if (layers[n]->settle) layers[n]->settle(scene->states[n], scene);
    return true;
}

void *scene_layer(const Scene *scene, const Layer *layer) {
    size_t n = 0;
    while (layers[n] != layer) n++;
    return scene->states[n];
}

Renderer *scene_renderer(Scene *scene, Watch *watch) {
    PassList passes = {0};
    for (PassOrder order = 0; order < PASS_COUNT; order++)
        for (size_t n = 0; layers[n]; n++)
            if (layers[n]->passes[order])
                list_push(scene->arena, &passes,
                          (Pass){layers[n]->passes[order], scene->states[n]});
    return renderer_create(scene->arena, &scene->plan, scene->content, passes, watch);
}

/* ---- Picking (Jainek 2007, section 8.4) ---- */

bool scene_pick(const Scene *scene, Ray ray, PickWish wish, Pick *pick, Error *error) {
    *pick = pick_nothing();
    if ((wish & PICK_AREA) && !scene_pick(scene, ray, wish & ~PICK_AREA, pick, error)) return false;
    for (size_t n = 0; layers[n]; n++)
        if (layers[n]->pick && !layers[n]->pick(scene->states[n], scene, ray, wish, pick, error))
            return false;
    return true;
}

bool pick_within(const Scene *scene, Ray ray, float distance, Pick *pick, Error *error) {
    if (!(distance < pick->distance)) return true;
    *pick = (Pick){true, ray_at(ray, distance), distance, .source = ray_at(ray, distance)};
    return subject_region_at(scene->subject, pick->point, &pick->region, error);
}
