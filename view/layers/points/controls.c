/* The points' labels, the choice of one by a click, and their section of the panel. */
#include "view/layers/controls.h"
#include "view/layers/labels.h"
#include "view/layers/points/points.h"

enum { MOST_AUTO_LABELS = 20, MOST_LABELS = 120, MOST_LABEL_TRIES = 1000 };

static const Points *points_of(const Ui *ui) {
    return scene_layer(ui->scene, &points_layer);
}

static PointSettings *asked(const Ui *ui) {
    return ui_layer_settings(ui, &points_layer);
}

static const char *name_of(Arena *arena, const Points *points, uint32_t spot) {
    const Spot *own = &points->spots.items[spot];
    return points_name(arena, &points->sets[own->set].data, own->point);
}

static const char *value_of(Arena *arena, const PointValues *column, size_t point) {
    if (isnan(column->values[point])) return "n/a";
    const char *word = points_category(column, point);
    return word ? word : readout_number(arena, column->values[point]);
}

static uint32_t spot_under(Ui *ui, Point at) {
    float distance, surface = ui_pick(ui, at, 0).distance;
    return points_spot_along(points_of(ui), ui->scene, ui_ray(ui, at), surface, &distance);
}

/* ---- Labels ---- */

static Label label_of(const Ui *ui, uint32_t spot, const char *text) {
    const Points *points = points_of(ui);
    Vec3 place = points->spots.items[spot].place;
    return (Label){text, rgba_of(points->balls.items[spot].color, 1), place,
                   vec3_unit(vec3_sub(place, ui->scene->plan.bounds.center))};
}

static bool is_in_sight(Ui *ui, uint32_t spot) {
    Point seen;
    return ui_project(ui, points_of(ui)->spots.items[spot].place, &seen) &&
           rect_contains(ui->stage, seen) && spot_under(ui, seen) == spot;
}

static const char *describe_chosen(Arena *arena, const Ui *ui) {
    const Points *points = points_of(ui);
    const Spot *spot = &points->spots.items[points->chosen];
    const ShownSet *set = &points->sets[spot->set];
    TextBuilder text = {.arena = arena};
    text_append(&text, "%s", name_of(arena, points, points->chosen));
    if (set->color)
        text_append(&text, ": %s %s", set->color->name, value_of(arena, set->color, spot->point));
    if (set->data.region[spot->point])
        text_append(&text, ", %s", readout_region(arena, ui, set->data.region[spot->point]));
    return text.text;
}

/* False if there are more than can be named. */
static bool gather_labels(Ui *ui, Arena *arena, LabelList *labels) {
    const Points *points = points_of(ui);
    int wish = asked(ui)->points_labels;
    if (points->chosen != NO_SPOT)
        list_push(arena, labels, label_of(ui, points->chosen, describe_chosen(arena, ui)));
    if (wish == SWITCH_OFF || (wish == SWITCH_AUTO && points->spots.count > MOST_AUTO_LABELS))
        return true;
    for (uint32_t i = 0; i < points->spots.count; i++) {
        const Spot *spot = &points->spots.items[i];
        bool has_name = *array_text(&points->sets[spot->set].data.names, spot->point);
        if (i == MOST_LABEL_TRIES || labels->count == MOST_LABELS) return false;
        if (i != points->chosen && (has_name || wish == SWITCH_ON) && is_in_sight(ui, i))
            list_push(arena, labels, label_of(ui, i, name_of(arena, points, i)));
    }
    return true;
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    const Points *points = points_of(ui);
    LabelList labels = {0};
    bool is_whole = gather_labels(ui, canvas->arena, &labels);
    if (points->left_out)
        labels_draw_remark(ui, canvas,
                           text_format(canvas->arena, "Points off the cortex are left out: %zu",
                                       points->left_out));
    else if (!is_whole)
        labels_draw_remark(ui, canvas, "Only the first points are named");
    labels_draw(ui, canvas, labels.items, labels.count);
}

/* ---- Choosing ---- */

/* By its place in the set, where an earlier point has the same name. */
static const char *setting_for(Arena *arena, const Points *points, uint32_t spot) {
    const Spot *own = &points->spots.items[spot];
    const PointSet *set = &points->sets[own->set].data;
    const char *name = array_text(&set->names, own->point);
    bool is_plain = *name && !text_equal(name, "none");
    for (size_t i = 0; is_plain && i < own->point; i++)
        is_plain = !text_equal(array_text(&set->names, i), name);
    if (!is_plain) return text_format(arena, "%u:#%u", own->set, own->point + 1);
    return own->set ? text_format(arena, "%u:%s", own->set, name) : name;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    const Points *points = points_of(ui);
    if (!points->spots.count || ui->mode != MODE_LOOK || !event_clicks_in(event, ui->stage))
        return false;
    uint32_t spot = spot_under(ui, event->position);
    asked(ui)->points_chosen = spot == NO_SPOT ? "none" : setting_for(ui->arena, points, spot);
    return spot != NO_SPOT;
}

/* ---- The panel ---- */

static void show_tick(Ui *ui, Panel *panel, NumberChoice *choice, int number, int count,
                      const char *title, size_t size) {
    PanelRow row = {title, text_format(panel->arena, "%zu", size),
                    .is_ticked = &(bool){number_choice_has(choice, number)}};
    if (panel_row(panel, row) != WIDGET_UNTOUCHED)
        *choice = number_choice_toggled(ui->arena, choice, number, count);
}

static void show_column_choice(Ui *ui, Panel *panel, const char *label, bool takes_words,
                               const char **setting) {
    const Points *points = points_of(ui);
    TextList names = text_split(panel->arena, "auto|none", "|");
    for (const ShownSet *set = points->sets; set < points->sets + points->set_count; set++)
        for (size_t i = 0; set->is_shown && i < set->data.columns.count; i++) {
            const PointValues *column = &set->data.columns.items[i];
            if ((takes_words || !column->categories.rows) && !texts_contain(names, column->name))
                list_push(panel->arena, &names, column->name);
        }
    int index = (int)names.count - 1;
    while (index >= 0 && !text_equal(names.items[index], *setting)) index--;
    if (names.count > 2 && panel_choice_among(panel, label, names, &index))
        *setting = text_format(ui->arena, "%s", names.items[index]);
}

static void show_chosen(Ui *ui, Panel *panel) {
    const Points *points = points_of(ui);
    const Spot *spot = &points->spots.items[points->chosen];
    const PointSet *set = &points->sets[spot->set].data;
    panel_heading(panel, name_of(panel->arena, points, points->chosen));
    if (set->region[spot->point])
        panel_readout(panel, "Region", "%s",
                      readout_region(panel->arena, ui, set->region[spot->point]));
    readout_place(ui, panel, set->positions[spot->point]);
    for (size_t i = 0; i < set->columns.count; i++)
        panel_readout(panel, set->columns.items[i].name, "%s",
                      value_of(panel->arena, &set->columns.items[i], spot->point));
}

static void show_edges(Ui *ui, Panel *panel) {
    const Points *points = points_of(ui);
    float strongest = 0, threshold = 0;
    panel->help = "Show or hide the connections (--edges)";
    for (int number = 0; number < points->edge_set_count; number++) {
        const ShownEdges *edges = &points->edge_sets[number];
        show_tick(ui, panel, &asked(ui)->edges, number, points->edge_set_count, edges->data.title,
                  edges->drawn);
        if (!edges->data.count || !number_choice_has(&asked(ui)->edges, number)) continue;
        strongest = max_float(strongest, fabsf(edges->data.weights[0]));
        threshold = edges->threshold;
    }
    panel->help = "Weaker connections are left out (--edge-threshold)";
    if (strongest > 0 && panel_slider(panel, "Edge threshold", &threshold, 0, strongest))
        asked(ui)->edge_threshold = threshold;
    panel_setting(ui, panel, "edge_signs");
    panel_setting(ui, panel, "edge_radius");
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    const Points *points = points_of(ui);
    panel->help = "Show or hide the points (--points)";
    for (int number = 0; number < points->set_count; number++)
        show_tick(ui, panel, &asked(ui)->points, number, points->set_count,
                  points->sets[number].data.title, points->sets[number].data.count);
    panel->help = "The column that colours the points (--points-color)";
    show_column_choice(ui, panel, "Colour by", true, &asked(ui)->points_color);
    panel->help = "The column that sizes the points (--points-size)";
    show_column_choice(ui, panel, "Size by", false, &asked(ui)->points_size);
    panel_other_settings(ui, panel, "Points", "edge_signs|edge_radius");
    if (points->edge_set_count) show_edges(ui, panel);
    if (points->chosen != NO_SPOT) show_chosen(ui, panel);
}

static bool is_offered(const Ui *ui) {
    return points_of(ui)->set_count > 0;
}

/* The counts, and then each point's place in the picture, its radius in mm, its colour and its
 * name. */
static void report(Ui *ui, void *state, TextBuilder *out) {
    (void)state;
    const Points *points = points_of(ui);
    text_append(out, "points %zu\nedges %zu\n", points->balls.count, points->rods.count);
    if (points->chosen != NO_SPOT)
        text_append(out, "chosen %s\n", name_of(out->arena, points, points->chosen));
    for (uint32_t i = 0; i < points->spots.count; i++) {
        const Ball *ball = &points->balls.items[i];
        Point seen;
        if (!ui_project(ui, points->spots.items[i].place, &seen)) continue;
        seen = point_scale(seen, ui_units_per_point(ui));
        text_append(out, "spot %.2f %.2f %.3f %d %d %d %s\n", seen.x, seen.y, ball->radius_mm,
                    ball->color.red, ball->color.green, ball->color.blue,
                    name_of(out->arena, points, i));
    }
}

const Tool points_tool = {"points",
                          .precedence = PRECEDENCE_HANDLES,
                          .shelf = SHELF_DATA,
                          .handle = handle,
                          .overlay = overlay,
                          .section = "Points",
                          .is_offered = is_offered,
                          .panel = show_panel,
                          .report = report};
