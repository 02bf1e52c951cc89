/* From columns and weights to colours and sizes, and the legend that explains them. */
#include <strings.h>

#include "view/layers/controls.h"
#include "view/layers/points/points.h"

enum { MOST_AUTO_EDGES = 1000, AUTO_EDGES = 400 };

static const Vec3 no_value_color = {{0.55f, 0.56f, 0.58f}},
                  plain_edge_color = {{0.95f, 0.78f, 0.35f}};
static const Vec3 set_colors[] = {{{0.16f, 0.72f, 0.80f}},
                                  {{0.86f, 0.35f, 0.68f}},
                                  {{0.45f, 0.78f, 0.28f}},
                                  {{0.58f, 0.46f, 0.92f}}};

/* Against the usual radius. */
static const float least_size = 0.5f, most_size = 1.5f, usual_rod_share = 0.16f,
                   thinnest_rod = 0.45f;

typedef struct {
    float low, high;
} Range;

static Range range_of(const PointSet *set, const PointValues *column) {
    Range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < set->count; i++)
        range = (Range){fminf(range.low, column->values[i]), fmaxf(range.high, column->values[i])};
    return range.low <= range.high ? range : (Range){0, 0};
}

/* ---- Choosing columns ---- */

static const PointValues *find_column(const PointSet *set, const char *asked, const char *usual) {
    const char *name = text_equal(asked, "auto") ? usual : asked;
    for (size_t i = 0; i < set->columns.count; i++)
        if (text_equal(set->columns.items[i].name, name)) return &set->columns.items[i];
    for (size_t i = 0; i < set->columns.count; i++)
        if (strcasecmp(set->columns.items[i].name, name) == 0) return &set->columns.items[i];
    return NULL;
}

static bool fail_for_column(const Points *points, const char *setting, const char *asked,
                            Error *error) {
    SCRATCH(scratch);
    TextList names = {0};
    list_push(&scratch, &names, "auto");
    list_push(&scratch, &names, "none");
    for (const ShownSet *set = points->sets; set < points->sets + points->set_count; set++)
        for (size_t i = 0; i < set->data.columns.count; i++)
            if (!texts_contain(names, set->data.columns.items[i].name))
                list_push(&scratch, &names, set->data.columns.items[i].name);
    return fail(error, "%s: the points have no column '%s'; choose from %s", setting, asked,
                texts_join(&scratch, names, ", "));
}

static bool choose_columns(Points *points, Error *error) {
    const char *color = points->settings->points_color, *size = points->settings->points_size;
    bool has_color =
        option_choice_index("auto|none", color) >= 0 || color_from_hex(color, &(Color){0});
    bool has_size = option_choice_index("auto|none", size) >= 0, shows_any = false;
    for (ShownSet *set = points->sets; set < points->sets + points->set_count; set++) {
        set->color = find_column(&set->data, color, set->data.color_column);
        set->size = find_column(&set->data, size, set->data.size_column);
        has_color |= set->color != NULL;
        has_size |= set->size != NULL;
        shows_any |= set->is_shown;
        if (!set->size || !set->size->categories.rows) continue;
        if (!text_equal(size, "auto"))
            return fail(error, "points-size: the column '%s' holds words; choose one of numbers",
                        size);
        set->size = NULL;
    }
    if (shows_any && !has_color) return fail_for_column(points, "points-color", color, error);
    return !shows_any || has_size || fail_for_column(points, "points-size", size, error);
}

/* ---- Points ---- */

/* Values of both signs get a scale that is pale at 0. */
static void scale_numbers(const PointSettings *settings, Range range, LegendEntry *entry) {
    static const Ramp two_sided = {
        {{33, 102, 200}, {120, 185, 235}, {240, 240, 240}, {250, 160, 100}, {205, 40, 40}}, 5};
    bool is_signed = range.low < 0 && range.high > 0 && isnan(settings->points_min);
    float high = is_signed ? max_float(range.high, -range.low) : range.high;
    if (!isnan(settings->points_max)) high = settings->points_max;
    float low = is_signed && high > 0         ? -high
                : isnan(settings->points_min) ? range.low
                                              : settings->points_min;
    Ramp ramp = settings->points_colors.count ? settings->points_colors
                : is_signed                   ? two_sided
                                              : ramp_named("viridis");
    entry->scale = color_scale_between(low, high, ramp);
    entry->rises_further = range.high > high;
    entry->falls_further = range.low < low;
}

/* An unused first category takes the orange, which would pass for activation. */
static void name_keys(Arena *arena, const PointValues *column, LegendEntry *entry) {
    entry->scale.has_categories = true;
    list_push(arena, &entry->scale.categories, 0);
    for (size_t i = 0; i < column->categories.rows; i++) {
        list_push(arena, &entry->scale.categories, (float)(i + 1));
        list_push(arena, &entry->keys, (float)(i + 1));
        list_push(arena, &entry->key_names, array_text(&column->categories, i));
    }
}

/* A set of one colour has a single key, which counts its points. */
static LegendEntry describe_set(Points *points, int number) {
    Arena *arena = &points->arena;
    const ShownSet *set = &points->sets[number];
    LegendEntry entry = {set->data.title};
    TextList notes = {0};
    if (!set->color) {
        Color color = color_of_shares(set_colors[number % COUNT_OF(set_colors)]);
        color_from_hex(points->settings->points_color, &color);
        entry.scale = color_scale_between(0, 1, (Ramp){{color, color}, 2});
        list_push(arena, &entry.keys, 0);
        list_push(
            arena, &entry.key_names,
            text_format(arena, "%zu point%s", set->data.count, set->data.count == 1 ? "" : "s"));
    } else {
        if (option_choice_index("color|colour", set->color->name) < 0)
            list_push(arena, &notes, text_format(arena, "colour: %s", set->color->name));
        if (set->color->categories.rows)
            name_keys(arena, set->color, &entry);
        else
            scale_numbers(points->settings, range_of(&set->data, set->color), &entry);
    }
    if (set->size) {
        Range range = range_of(&set->data, set->size);
        bool is_plain = strcasecmp(set->size->name, "size") == 0;
        list_push(arena, &notes,
                  text_format(arena, "size: %s%s%s to %s", is_plain ? "" : set->size->name,
                              is_plain ? "" : ", ", readout_number(arena, range.low),
                              readout_number(arena, range.high)));
    }
    entry.note = texts_join(arena, notes, "; ");
    return entry;
}

/* The area that is seen grows evenly from the least value to the greatest. */
static float size_of(Range range, float value) {
    if (isnan(value)) return least_size;
    float share = range.high > range.low
                      ? (value / 2 - range.low / 2) / (range.high / 2 - range.low / 2)
                      : 0.5f;
    return sqrtf(glm_lerp(least_size * least_size, most_size * most_size, share));
}

static float usual_radius(const Points *points, const ShownSet *set) {
    float asked = points->settings->points_radius;
    return isnan(asked) ? set->data.radius_mm : asked;
}

static void dress_set(Points *points, int number) {
    const ShownSet *set = &points->sets[number];
    LegendEntry entry = describe_set(points, number);
    Range sizes = set->size ? range_of(&set->data, set->size) : (Range){0};
    bool lacks_values = false;
    for (size_t i = 0; i < set->data.count; i++) {
        if (set->spot[i] == NO_SPOT) continue;
        Ball *ball = &points->balls.items[set->spot[i]];
        float value = set->color ? set->color->values[i] : 0;
        lacks_values |= isnan(value);
        ball->color =
            color_of_shares(isnan(value) ? no_value_color : color_scale_color(&entry.scale, value));
        ball->radius_mm =
            usual_radius(points, set) * (set->size ? size_of(sizes, set->size->values[i]) : 1);
    }
    if (lacks_values)
        entry.note =
            text_format(&points->arena, "%s%sgrey: no value", entry.note, *entry.note ? "; " : "");
    if (set->color || set->size || !points->edge_set_count)
        list_push(&points->arena, &points->legend, entry);
}

/* ---- Connections ---- */

/* A dense matrix would be a ball of wool. */
static float choose_threshold(const EdgeSet *edges, float asked) {
    if (!isnan(asked)) return asked;
    if (!edges->count) return 0;
    return fabsf(
        edges->weights[edges->count > MOST_AUTO_EDGES ? AUTO_EDGES - 1 : edges->count - 1]);
}

static LegendEntry describe_edges(Points *points, const ShownEdges *edges, const bool has_sign[2]) {
    static const Ramp warm = {{{250, 205, 95}, {245, 130, 40}, {215, 35, 45}}, 3};
    static const Ramp cool = {{{140, 220, 245}, {60, 150, 240}, {50, 70, 215}}, 3};
    Arena *arena = &points->arena;
    const EdgeSet *data = &edges->data;
    LegendEntry entry = {data->title, "", .if_empty = "none passes"};
    if (!data->count) return entry;
    float top = fabsf(data->weights[0]);
    bool is_binary = data->weights[data->count - 1] == top && !has_sign[1];
    if (is_binary && has_sign[0]) {
        Color color = color_of_shares(plain_edge_color);
        entry.scale = color_scale_between(0, 1, (Ramp){{color, color}, 2});
        list_push(arena, &entry.keys, 0);
        list_push(arena, &entry.key_names,
                  text_format(arena, "%zu of %zu", edges->drawn, data->count));
        return entry;
    }
    entry.scale.has_threshold = true;
    if (has_sign[0]) entry.scale.rising = color_run_beyond(1, edges->threshold, top, warm);
    if (has_sign[1]) entry.scale.falling = color_run_beyond(-1, edges->threshold, top, cool);
    entry.note = text_format(arena, "%s ≥ %s: %zu of %zu", has_sign[1] ? "|weight|" : "weight",
                             readout_number(arena, edges->threshold), edges->drawn, data->count);
    return entry;
}

static bool is_drawn(const Points *points, const ShownEdges *edges, size_t edge) {
    const uint32_t *spot = points->sets[edges->data.points].spot,
                   *ends = &edges->data.ends[2 * edge];
    float weight = edges->data.weights[edge];
    return fabsf(weight) >= edges->threshold && spot[ends[0]] != NO_SPOT &&
           spot[ends[1]] != NO_SPOT &&
           points->settings->edge_signs != (weight < 0 ? SIGNS_POSITIVE : SIGNS_NEGATIVE);
}

static void dress_edges(Points *points, ShownEdges *edges) {
    const EdgeSet *data = &edges->data;
    const ShownSet *set = &points->sets[data->points];
    bool has_sign[2] = {false, false};
    edges->threshold = choose_threshold(data, points->settings->edge_threshold);
    for (size_t i = 0; i < data->count; i++) {
        if (!is_drawn(points, edges, i)) continue;
        edges->drawn++;
        has_sign[data->weights[i] < 0] = true;
    }
    LegendEntry entry = describe_edges(points, edges, has_sign);
    float radius_mm = points->settings->edge_radius;
    if (isnan(radius_mm))
        radius_mm = usual_rod_share * usual_radius(points, set) * (entry.keys.count ? 1 : 2);
    for (size_t i = 0; i < data->count; i++) {
        if (!is_drawn(points, edges, i)) continue;
        float weight = data->weights[i],
              share = entry.keys.count ? 1 : color_scale_share(&entry.scale, weight);
        list_push(&points->arena, &points->rods,
                  (Rod){{set->spot[data->ends[2 * i]], set->spot[data->ends[2 * i + 1]]},
                        radius_mm * glm_lerp(thinnest_rod, 1, share),
                        color_of_shares(color_scale_color(&entry.scale, weight))});
    }
    list_push(&points->arena, &points->legend, entry);
}

bool points_dress(Points *points, Error *error) {
    if (!choose_columns(points, error)) return false;
    for (int number = 0; number < points->set_count; number++)
        if (points->sets[number].is_shown) dress_set(points, number);
    for (int number = 0; number < points->edge_set_count; number++) {
        ShownEdges *edges = &points->edge_sets[number];
        edges->drawn = 0;
        if (number_choice_has(&points->settings->edges, number) &&
            points->sets[edges->data.points].is_shown)
            dress_edges(points, edges);
    }
    return true;
}
