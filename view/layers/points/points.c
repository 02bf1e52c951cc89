/* The layer: its settings, which points are shown and where, and picking. */
#include "view/layers/points/points.h"

#include <string.h>
#include <xxhash.h>

#define ROW(...) OPTION_ROW(PointSettings, "Points", __VA_ARGS__)

static const Option rows[] = {
    ROW(points, number_choice, "all", "The sets of points to show, by number from 0",
        .no_widget = true),
    ROW(points_color, text, "auto", "The column that colours the points, or one colour",
        .syntax = "COLUMN|#RRGGBB|auto|none", .no_widget = true),
    ROW(points_colors, ramp, "auto", "The colours of a column of numbers"),
    ROW(points_min, auto, "auto", "The value at which those colours start", .syntax = "VALUE|auto",
        .low = -1e30f, .high = 1e30f, .no_widget = true),
    ROW(points_max, auto, "auto", "The value at which they end", .syntax = "VALUE|auto",
        .low = -1e30f, .high = 1e30f, .no_widget = true),
    ROW(points_size, text, "auto", "The column that sizes the points", .syntax = "COLUMN|auto|none",
        .no_widget = true),
    ROW(points_radius, auto, "auto", "A point's radius in mm; auto keeps neighbours apart",
        .low = 0.2f, .high = 10),
    ROW(points_reach, auto, "auto",
        "How far under a surface a point still shows in full, in mm; auto is from 6 to 15, as the "
        "points need",
        .low = 0, .high = 30),
    ROW(points_labels, choice, "auto", "Name the points; auto does for up to 20",
        .syntax = "auto|on|off", .is_overlay = true),
    ROW(points_chosen, text, "none", "The point that is marked and described, by its name",
        .syntax = "NAME|SET:NAME|none", .no_widget = true),
    ROW(edges, number_choice, "all", "The sets of connections to show, by number from 0",
        .no_widget = true),
    ROW(edge_threshold, auto, "auto",
        "Weaker connections are left out; auto keeps the strongest 400 of over 1,000",
        .syntax = "VALUE|auto", .low = 0, .high = 1e30f, .no_widget = true),
    ROW(edge_signs, choice, "both", "Which connections are shown",
        .syntax = "both|positive|negative"),
    ROW(edge_radius, auto, "auto", "The radius of the strongest connection, in mm", .low = 0.05f,
        .high = 4),
};

/* Brain shift leaves a grid of contacts up to this far inside the brain that was scanned before. */
static const float most_auto_reach_mm = 15, least_auto_reach_mm = 6;

/* A cortex that is clearer than this hides no point from the pointer. */
static const float least_hiding_opacity = 0.6f;

static bool open_points(void *state, Scene *scene, Error *error) {
    (void)error;
    Points *points = state;
    points->set_count = (int)points_count(scene->bundle);
    points->edge_set_count = (int)edges_count(scene->bundle);
    points->sets = arena_array(scene->arena, ShownSet, points->set_count);
    points->edge_sets = arena_array(scene->arena, ShownEdges, points->edge_set_count);
    points->chosen = NO_SPOT;
    scene->has_other_things |= points->set_count > 0;
    arena_adopt(scene->arena, &points->arena);
    return true;
}

static bool check_choice(const NumberChoice *choice, int count, const char *name, Error *error) {
    for (size_t i = 0; i < choice->numbers.count; i++) {
        if (choice->numbers.items[i] < count) continue;
        if (!count) return fail(error, "%s: the bundle has none; bake it with --%s", name, name);
        return fail(error, "%s: there is no set %d; choose from 0 to %d", name,
                    choice->numbers.items[i], count - 1);
    }
    return true;
}

static bool load(Points *points, Scene *scene, Error *error) {
    for (int number = 0; number < points->set_count; number++) {
        PointSet *set = &points->sets[number].data, got;
        if (set->title) continue;
        if (!points_get(scene->arena, scene->bundle, (size_t)number, &got, error)) return false;
        *set = got;
    }
    for (int number = 0; number < points->edge_set_count; number++) {
        EdgeSet *set = &points->edge_sets[number].data, got;
        if (set->title) continue;
        if (!edges_get(scene->bundle, (size_t)number, &got, error)) return false;
        *set = got;
    }
    return true;
}

/* ---- Places ---- */

/* As the cortex inflates, a point near it closes in on its vertex. Any other then has no place. */
static bool find_place(Scene *scene, const PointSet *set, size_t point, Vec3 *place, Error *error) {
    Subject *subject = &scene->content->subject;
    float morph = scene->plan.morph;
    Side side = set->side[point];
    *place = morph > 0 ? VEC3_NONE : set->positions[point];
    if (morph == 0 || side >= SIDE_COUNT || !scene->plan.shows_cortex[side]) return true;
    if (!subject_load_side(subject, side, true, error) ||
        (scene->plan.flatten > 0 && !subject_load_flat(subject, side, error)))
        return false;
    uint32_t vertex = set->vertex[point];
    if (vertex >= subject->hemisphere[side].surface.vertex_count)
        return bundle_fail(scene->bundle, error, "a point lies at a vertex that the cortex lacks");
    Vec3 offset = vec3_sub(set->positions[point], subject_vertex(subject, side, vertex, 0));
    *place = vec3_step(plan_vertex(&scene->plan, subject, side, vertex), offset, 1 - morph);
    return true;
}

static bool is_on_hidden_side(const Scene *scene, const PointSet *set, size_t point) {
    Side side = set->side[point];
    return side < SIDE_COUNT ? !hemisphere_shows(scene->plan.settings.hemisphere, side)
                             : content_hides(scene->content, set->positions[point]);
}

static bool place_set(Points *points, Scene *scene, uint32_t number, Error *error) {
    ShownSet *set = &points->sets[number];
    set->is_shown = number_choice_has(&points->settings->points, (int)number) &&
                    (!scene->plan.shows_stand_in || scene->plan.is_in_one_piece);
    set->spot = arena_array(&points->arena, uint32_t, set->data.count);
    for (uint32_t i = 0; i < set->data.count; i++) {
        Spot spot = {.set = number, .point = i};
        set->spot[i] = NO_SPOT;
        if (!set->is_shown || is_on_hidden_side(scene, &set->data, i)) continue;
        if (!find_place(scene, &set->data, i, &spot.place, error)) return false;
        if (!vec3_is_finite(spot.place)) {
            points->left_out++;
            continue;
        }
        set->spot[i] = (uint32_t)points->spots.count;
        list_push(&points->arena, &points->spots, spot);
        list_push(&points->arena, &points->balls, (Ball){set->data.positions[i]});
    }
    return true;
}

/* The cortex clears over any point that lies beyond the reach. */
static void choose_reach(Points *points) {
    float asked = points->settings->points_reach, most = isnan(asked) ? most_auto_reach_mm : asked;
    points->reach_mm = isnan(asked) ? least_auto_reach_mm : asked;
    points->has_deep = false;
    for (size_t i = 0; i < points->spots.count; i++) {
        const Spot *spot = &points->spots.items[i];
        float depth_mm = points->sets[spot->set].data.depth_mm[spot->point];
        if (depth_mm <= most)
            points->reach_mm = max_float(points->reach_mm, depth_mm);
        else
            points->has_deep = true;
    }
}

static bool find_chosen(Points *points, Error *error) {
    const char *asked = points->settings->points_chosen;
    if (text_equal(asked, "none")) return true;
    for (int number = 0; number < points->set_count; number++) {
        SCRATCH(scratch);
        const ShownSet *set = &points->sets[number];
        const char *prefix = text_format(&scratch, "%d:", number);
        const char *name = text_starts_with(asked, prefix) ? strchr(asked, ':') + 1 : asked;
        for (size_t i = 0; i < set->data.count; i++) {
            if (!text_equal(points_name(&scratch, &set->data, i), name) &&
                (*name != '#' || !text_equal(text_format(&scratch, "#%zu", i + 1), name)))
                continue;
            points->chosen = set->spot[i];
            return true;
        }
    }
    return fail(error,
                "points-chosen: no point is called '%s'; sulcus-bake table --points 0 lists them",
                asked);
}

static bool rebuild(Points *points, Scene *scene, Error *error) {
    arena_free(&points->arena);
    points->balls = (Balls){0};
    points->spots = (Spots){0};
    points->rods = (Rods){0};
    points->legend = (Legend){0};
    points->left_out = 0;
    points->chosen = NO_SPOT;
    for (uint32_t number = 0; number < (uint32_t)points->set_count; number++)
        if (!place_set(points, scene, number, error)) return false;
    Vec3 *places = arena_array(&points->arena, Vec3, points->spots.count);
    for (size_t i = 0; i < points->spots.count; i++) places[i] = points->spots.items[i].place;
    points->outline = (Mesh){places, .vertex_count = (uint32_t)points->spots.count};
    choose_reach(points);
    return points_dress(points, error) && find_chosen(points, error);
}

static uint64_t fingerprint_of(const Points *points, const Scene *scene) {
    SCRATCH(scratch);
    const Plan *plan = &scene->plan;
    TextBuilder text = {.arena = &scratch};
    options_print_values((OptionTarget){points_layer.settings, (void *)points->settings}, &text);
    text_append(&text, "%a %a %d %d %d %d %d", (double)plan->morph, (double)plan->flatten,
                plan->settings.hemisphere, plan->shows_stand_in, plan->is_in_one_piece,
                plan->shows_cortex[0], plan->shows_cortex[1]);
    return XXH3_64bits(text.text, text.length);
}

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    Points *points = state;
    points->settings = settings;
    if (!check_choice(&points->settings->points, points->set_count, "points", error) ||
        !check_choice(&points->settings->edges, points->edge_set_count, "edges", error))
        return false;
    if (!points->set_count) return true;
    uint64_t fingerprint = fingerprint_of(points, scene);
    if (fingerprint != points->fingerprint) {
        points->fingerprint = 0;
        if (!load(points, scene, error) || !rebuild(points, scene, error)) return false;
        points->fingerprint = fingerprint;
    }
    for (size_t i = 0; i < points->legend.count; i++)
        list_push(&scene->update_arena, &scene->legend, points->legend.items[i]);
    scene->balls = points->balls;
    scene->rods = points->rods;
    scene->shown.has_lines_inside |= points->rods.count > 0;
    if (!points->spots.count || scene->plan.morph > 0) return true;
    scene->shown.box = box_union(scene->shown.box, mesh_bounds(&points->outline));
    list_push(&scene->update_arena, &scene->shown.solids, &points->outline);
    scene->shown.has_solids_inside |= points->has_deep;
    scene->shown.focus = box_center(mesh_bounds(&points->outline));
    return true;
}

/* The flat map turns with the camera, so its places are known only now. */
static void settle(void *state, Scene *scene) {
    Points *points = state;
    const Plan *plan = &scene->plan;
    points->placing =
        XXH3_64bits_withSeed(&plan->world_from_flat, sizeof(Affine), points->fingerprint);
    for (size_t i = 0; plan->flatten > 0 && i < points->spots.count; i++) {
        Spot *spot = &points->spots.items[i];
        const PointSet *set = &points->sets[spot->set].data;
        spot->place =
            plan_vertex(plan, scene->subject, set->side[spot->point], set->vertex[spot->point]);
    }
}

/* ---- Picking ---- */

uint32_t points_spot_along(const Points *points, const Scene *scene, Ray ray, float hidden_from,
                           float *distance) {
    bool is_clear = scene->plan.settings.cortex_opacity < least_hiding_opacity;
    uint32_t found = NO_SPOT;
    *distance = is_clear ? INFINITY : hidden_from + points->reach_mm;
    for (uint32_t i = 0; i < points->spots.count; i++) {
        float enter, leave;
        Sphere sphere = {points->spots.items[i].place, points->balls.items[i].radius_mm};
        if (!cut_sphere_chord(sphere, ray, &enter, &leave) || !(enter < *distance)) continue;
        *distance = enter;
        found = i;
    }
    return found;
}

static bool pick_point(void *state, const Scene *scene, Ray ray, PickWish wish, Pick *pick,
                       Error *error) {
    (void)error;
    const Points *points = state;
    float distance;
    if (!(wish & (PICK_STRUCTURES | PICK_SOURCE))) return true;
    uint32_t found = points_spot_along(points, scene, ray, pick->distance, &distance);
    if (found == NO_SPOT) return true;
    const Spot *spot = &points->spots.items[found];
    const PointSet *set = &points->sets[spot->set].data;
    const char *name = array_text(&set->names, spot->point);
    *pick = (Pick){true,
                   spot->place,
                   min_float(distance, pick->distance),
                   set->region[spot->point],
                   set->positions[spot->point],
                   *name ? name : set->title,
                   *name ? name : set->title,
                   pick->area};
    return true;
}

const Layer points_layer = {{rows, COUNT_OF(rows)},
                            sizeof(PointSettings),
                            sizeof(Points),
                            .open = open_points,
                            .update = update,
                            .settle = settle,
                            .passes = {[PASS_OBJECTS] = points_draw},
                            .pick = pick_point,
                            .tools = {&points_tool}};
