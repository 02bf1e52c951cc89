/* Selecting an area of activation, and what is said about it (Jainek 2007, section 8.3). */
#include "view/layers/controls.h"
#include "view/layers/labels.h"
#include "view/layers/marks/marks.h"
#include "view/layers/navigation.h"

enum { CARD_MARGIN = 14 };

typedef struct {
    int listed_row; /* the selection that the list was last scrolled to */
} AreaState;

/* To the nearest point of the outer surface; INFINITY without one. */
static float to_cortex_mm(Ui *ui, Area area) {
    Vec3 nearest;
    ui_try(ui, subject_nearest_cortex(ui->scene->subject, area.peak, &nearest, &ui->error));
    return fminf(vec3_distance(area.peak, nearest), INFINITY);
}

/* Under the hull of its hemisphere; NaN outside. */
static float depth_mm(const Ui *ui, Area area) {
    return vec3_distance(area.peak, subject_hull_point(ui->scene->subject, area.peak));
}

/* By its region, if it has one. */
static const char *title_text(Arena *arena, const Ui *ui, Area area) {
    return area.region ? readout_region(arena, ui, area.region)
                       : text_format(arena, "Area %d", area.row);
}

static const char *peak_text(Arena *arena, const Ui *ui, Area area) {
    return readout_statistic(arena, content_find(ui->scene->content, area.map)->info.statistic,
                             area.value);
}

/* The voxels are the map's own, and the volume is what they fill in the subject. */
static void add_size_lines(Arena *arena, const Ui *ui, Area area, TextList *lines) {
    const ShownVolume *map = content_find(ui->scene->content, area.map);
    if (!area.voxels) {
        list_push(arena, lines, "It does not pass the rule");
        return;
    }
    if (map->info.site_kind == SITES_REGIONS) return;
    if (area.area_mm2 > 0)
        list_push(arena, lines,
                  text_format(arena, "Area: %s mm², %u vert%s",
                              readout_number(arena, area.area_mm2), area.voxels,
                              area.voxels == 1 ? "ex" : "ices"));
    else
        list_push(arena, lines,
                  text_format(arena, "Area: %u voxel%s, %s mm³%s", area.voxels,
                              area.voxels == 1 ? "" : "s", readout_number(arena, area.volume_mm3),
                              ui->scene->subject->is_template ? "" : " in the subject"));
    if (area.cluster_mm2 > 0)
        list_push(
            arena, lines,
            text_format(arena, "Its cluster: %s mm²", readout_number(arena, area.cluster_mm2)));
    else if (area.cluster_voxels)
        list_push(arena, lines,
                  text_format(arena, "Its cluster: %u voxel%s of the map", area.cluster_voxels,
                              area.cluster_voxels == 1 ? "" : "s"));
    if (map->rule.lag)
        list_push(arena, lines,
                  text_format(arena, "at the baked threshold of %s",
                              readout_number(
                                  arena, cutoffs_for(map_info_cutoffs(&map->info), area.value))));
}

/* ---- Selecting ---- */

static void select_area(Ui *ui, Area area) {
    ui->settings->area = (AreaChoice){area.row, area.row ? area.map : -1};
}

void areas_visit(Ui *ui, Area area) {
    select_area(ui, area);
    Settings goal = ui->scene->plan.settings;
    plan_reveal(&ui->scene->plan, ui->scene->content, area.peak, &goal);
    glide_to(ui, &goal);
}

static void visit_next(Ui *ui, bool is_forwards) {
    SCRATCH(scratch);
    AreaList areas = areas_in_sight(&scratch, ui->scene->content);
    size_t count = areas.count, index = 0;
    while (index < count && areas.items[index].row != ui->settings->area.area) index++;
    if (index == count) index = is_forwards ? count - 1 : 0;
    if (count) areas_visit(ui, areas.items[(index + (is_forwards ? 1 : count - 1)) % count]);
}

static void click(Ui *ui, const Event *event) {
    ui->settings->area = ui_pick(ui, event->position, PICK_AREA).area;
    ui_update(ui);
    Area area = areas_selected(ui->scene->content);
    if (event->click_count == 2 && area.row) areas_visit(ui, area);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (!marks_have_maps(ui)) return false;
    if (event_clicks_in(event, ui->stage))
        click(ui, event);
    else if (event_is_key(event, 'n') || event_is_key(event, 'N'))
        visit_next(ui, event->key == 'n');
    else if (event_is_key(event, KEY_ESCAPE) && ui->settings->area.area)
        select_area(ui, (Area){0});
    else
        return false;
    return true;
}

/* ---- The callout ---- */

static TextList callout_lines(Ui *ui, Arena *arena, Area area) {
    Vec3 mni = subject_to_mni(ui->scene->subject, area.peak);
    bool has_mni = vec3_is_finite(mni);
    TextList lines = {0};
    list_push(arena, &lines, title_text(arena, ui, area));
    list_push(arena, &lines,
              text_format(arena, "%s at %s %s", peak_text(arena, ui, area),
                          has_mni ? "MNI" : "scanner",
                          readout_point(arena, has_mni ? mni : area.peak, 0)));
    add_size_lines(arena, ui, area, &lines);
    return lines;
}

static float line_size(size_t line) {
    return line == 0 ? TEXT_SIZE + 1 : TEXT_SIZE_SMALL + 1;
}

/* In points: the stick's length, and more for each point by which the card covers the brain or
 * crowds the peak, and for a stick that runs along the ruler. */
static float cost_of_card(const Ui *ui, Point peak, Point ruler, Rect card) {
    const float least_stick = 50, covering_cost = 4, crowding_cost = 20;
    const float alike_cosine = 0.8f, alike_cost = 1500;
    float alike = point_dot(point_towards(peak, rect_nearest(card, peak)), ruler) - alike_cosine;
    Point center = rect_center(ui->stage);
    float brain_radius = 0.45f * min_float(ui->stage.width, ui->stage.height) *
                         (isnan(ui->settings->zoom) ? ui->camera.zoom : 1);
    float stick = point_distance(rect_nearest(card, peak), peak);
    float covered = brain_radius - point_distance(rect_nearest(card, center), center);
    return stick + covering_cost * max_float(covered, 0) +
           crowding_cost * max_float(least_stick - stick, 0) + alike_cost * max_float(alike, 0);
}

/* The cheapest of a grid of places that is clear of the legend; or else where it is. */
static Rect place_card(Ui *ui, const Canvas *canvas, Point peak, Rect card) {
    enum { STEPS = 48, GAP = 6 };
    SCRATCH(scratch);
    RectList taken = canvas_taken_places(&scratch, canvas);
    Rect room = rect_room_for(rect_padded(ui->stage, -CARD_MARGIN), card.width, card.height);
    Point ruler = ruler_way(ui);
    float least = INFINITY;
    for (int row = 0; row <= STEPS; row++)
        for (int column = 0; column <= STEPS; column++) {
            Point at = {room.x + room.width * column / STEPS, room.y + room.height * row / STEPS};
            Rect place = rect_around(at, card.width, card.height);
            float cost = cost_of_card(ui, peak, ruler, place);
            if (cost >= least || rect_overlaps_any(rect_padded(place, GAP), taken)) continue;
            least = cost;
            card = place;
        }
    return card;
}

static void draw_callout(Ui *ui, Canvas *canvas, Area area) {
    enum { PADDING = 9, LINE_HEIGHT = 18, RING_RADIUS = 6 };
    Point peak;
    bool is_marked = ui->scene->plan.has_true_shape && ui_project(ui, area.peak, &peak) &&
                     rect_contains(ui->stage, peak);
    if (is_marked) {
        canvas_ring(canvas, peak, RING_RADIUS, 3.2f, rgba_faded(ui_paper(ui), 0.7f));
        canvas_ring(canvas, peak, RING_RADIUS, 1.5f, ui_ink(ui));
    }
    if (ui->is_sheet) return;

    TextList lines = callout_lines(ui, canvas->arena, area);
    Rect card = {ui->stage.x + CARD_MARGIN, ui->stage.y + CARD_MARGIN, 0,
                 LINE_HEIGHT * lines.count + 2 * PADDING - 2};
    for (size_t i = 0; i < lines.count; i++)
        card.width =
            max_float(card.width, canvas_text_width(lines.items[i], line_size(i)) + 2 * PADDING);
    if (is_marked) {
        card = place_card(ui, canvas, peak, card);
        Point edge = rect_nearest(rect_padded(card, -1), peak);
        labels_draw_stick(ui, canvas, point_step(peak, point_towards(peak, edge), RING_RADIUS),
                          edge, rgba_mix(ui_ink(ui), ui_paper(ui), 0.3f));
    }
    labels_draw_plate(ui, canvas, card, ui_ink(ui));
    for (size_t i = 0; i < lines.count; i++)
        canvas_text(canvas,
                    (Point){card.x + PADDING, card.y + PADDING - 1 + LINE_HEIGHT * (i + 0.5f)},
                    (TextStyle){ui_ink(ui), .size = line_size(i)}, lines.items[i]);
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    Area area = areas_selected(ui->scene->content);
    if (area.row && ui->settings->callout) draw_callout(ui, canvas, area);
}

/* ---- The panel ---- */

/* The colours of peaks are all near white, so the swatch takes one from lower on the bar. */
static Rgba swatch_of(const ColorScale *scale, float value) {
    if (scale->has_categories || !scale->has_threshold)
        return rgba_of_shares(color_scale_color(scale, value));
    return rgba_of_shares(ramp_at(&color_scale_run(scale, value)->ramp, 0.25f));
}

static void show_list(Ui *ui, AreaState *state, Panel *panel) {
    Arena *arena = panel->arena;
    AreaList areas = areas_in_sight(arena, ui->scene->content);
    if (!areas.count) {
        panel_note(panel,
                   ui->scene->content->selected_map < 0
                       ? "No map is shown; choose one under Essentials."
                       : "The map has no area beyond its threshold; lower that under Essentials.");
        return;
    }
    const ShownVolume *map = content_find(ui->scene->content, areas.items[0].map);
    int selected = ui->settings->area.area;
    panel_note(panel, "%s: %zu area%s", map->info.title, areas.count, areas.count == 1 ? "" : "s");
    panel->help = "Go to this area's peak (N for the next; --area)";
    panel_begin_list(panel, "areas", areas.count);
    for (size_t i = 0; i < areas.count; i++) {
        Area area = areas.items[i];

        PanelRow row = {title_text(arena, ui, area), readout_number(arena, area.value),
                        swatch_of(&map->scale, area.value), .is_selected = area.row == selected,
                        .must_show = area.row == selected && state->listed_row != selected};
        if (panel_row(panel, row) == WIDGET_USED) areas_visit(ui, area);
    }
    panel_end(panel);
    state->listed_row = selected;
}

static void show_depth(Ui *ui, Panel *panel, Area area) {
    float depth = depth_mm(ui, area);
    if (isnan(depth))
        panel_readout(panel, "Depth", "outside the cerebrum");
    else
        panel_readout(panel, "Depth", "%.1f mm", depth);
    panel_readout(panel, "To the cortex", "%.1f mm", to_cortex_mm(ui, area));
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    Arena *arena = panel->arena;
    show_list(ui, state, panel);
    Area area = areas_selected(ui->scene->content);
    if (!area.row) return;
    panel_gap(panel);
    panel_readout(panel, "Region", "%s", readout_region(arena, ui, area.region));
    panel_readout(panel, "Peak", "%s", peak_text(arena, ui, area));
    TextList sizes = {0};
    add_size_lines(arena, ui, area, &sizes);
    panel_note(panel, "%s", texts_join(arena, sizes, ". "));
    readout_place(ui, panel, area.peak);
    if (ui_has_cortex(ui)) show_depth(ui, panel, area);
    panel_gap(panel);
    panel->help = NULL;
    bool has_ruler = marks_asked(ui)->ruler == RULER_DEPTH;
    const char *labels = has_ruler ? "Hide the depth|Select none" : "Show the depth|Select none";
    int button = panel_buttons(panel, labels);
    if (button == 0) ruler_toggle(ui, RULER_DEPTH);
    if (button == 1) select_area(ui, (Area){0});
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    (void)state;
    Area area = areas_selected(ui->scene->content);
    text_append(out, "listed %zu\narea %d\n", areas_in_sight(out->arena, ui->scene->content).count,
                area.row);
    if (!area.row) return;
    text_append(out, "map %d\nvalue %.6g\nvoxels %u\nmm3 %.6g\nto-cortex %.4f\nregion %s\n",
                area.map, area.value, area.voxels, area.volume_mm3, to_cortex_mm(ui, area),
                array_text(&ui->scene->subject->regions.name, area.region));
    text_append(out, "depth %.4f\n", depth_mm(ui, area));
    if (area.cluster_voxels) text_append(out, "cluster-voxels %u\n", area.cluster_voxels);
    if (area.area_mm2 > 0)
        text_append(out, "mm2 %.6g\ncluster-mm2 %.6g\n", area.area_mm2, area.cluster_mm2);
    readout_report_point(out, "peak", area.peak);
    readout_report_point(out, "mni", subject_to_mni(ui->scene->subject, area.peak));
}

static const char *hint(const Ui *ui) {
    return ui->scene->content->selected_map < 0 ? NULL
                                                : LOOK_HINT " Click an activation to select it.";
}

static const KeyHelp keys[] = {
    {"Click", "Select the area under the pointer"},
    {"Double click", "Cut through its peak"},
    {"N; Shift+N", "Go to the next area; the one before"},
    {0},
};

const Tool area_tool = {"areas",
                        sizeof(AreaState),
                        PRECEDENCE_SELECTION,
                        SHELF_DATA,
                        .hint = hint,
                        .handle = handle,
                        .overlay = overlay,
                        .section = "Areas",
                        .is_offered = marks_have_maps,
                        .panel = show_panel,
                        .report = report,
                        .keys = keys};
