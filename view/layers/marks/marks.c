/* The layer of marks, and the regions' names: on labels at their baked anchors, and beside the
 * pointer. */
#include "view/layers/marks/marks.h"

#include "view/layers/controls.h"
#include "view/layers/labels.h"

static const float hiding_margin_mm = 3; /* a surface this little in front is the anchor's own */
static const float least_color_strength = 0.7f; /* thin letters need more colour than a surface */

/* Moves the label with the vertex that it stands on. */
static bool follow_morph(const Scene *scene, Side side, Label *label, Error *error) {
    const Vec3 *normals = scene->subject->hemisphere[side].inflated.normals;
    const KdTree *tree;
    MeshPoint nearest;
    bool is_flat = scene->plan.flatten > 0;
    if (scene->plan.morph == 0 || !(normals || is_flat)) return true;
    if (!subject_tree(scene->subject, side, BOUNDARY_OUTER, &tree, error)) return false;
    if (!tree || !kdtree_nearest(tree, label->anchor, &nearest))
        return bundle_fail(scene->bundle, error, "a hemisphere has no faces");
    uint32_t vertex = nearest_corner(tree->mesh.faces[nearest.face], nearest.weight);
    label->anchor = plan_vertex(&scene->plan, scene->subject, side, vertex);
    Vec3 outward =
        is_flat ? vec3_unit(vec3_sub(label->anchor, scene->plan.bounds.center)) : normals[vertex];
    label->direction = vec3_unit(vec3_mix(label->direction, outward, scene->plan.morph));
    return true;
}

static bool is_in_sight(Ui *ui, Vec3 anchor) {
    Point seen;
    if (cut_depth(&ui->scene->plan.cut, anchor) > 0 || !ui_project(ui, anchor, &seen) ||
        !rect_contains(ui->stage, seen))
        return false;
    float distance = vec3_distance(ui_ray(ui, seen).origin, anchor) - hiding_margin_mm;
    return ui_pick(ui, seen, PICK_STRUCTURES).distance > distance;
}

static bool gather_labels(Ui *ui, Arena *arena, LabelList *labels, Error *error) {
    const Scene *scene = ui->scene;
    const Regions *regions = &scene->subject->regions;
    Array anchors, normals;
    if (!bundle_has(scene->bundle, "/regions/anchor")) return true;
    if (!bundle_get(scene->bundle, &anchors, error, "/regions/anchor") ||
        !bundle_get(scene->bundle, &normals, error, "/regions/anchor_normal"))
        return false;
    if (anchors.rows != regions->count || normals.rows != regions->count)
        return bundle_fail(scene->bundle, error,
                           "/regions/anchor does not have a row for each region");
    float strength = max_float(ui->scene->plan.settings.color_strength, least_color_strength);
    for (size_t row = 1; row < regions->count; row++) {
        Side side = regions->side[row];
        Label label = {array_text(&regions->title, row),
                       rgba_of_shares(region_color(regions->color[row], strength)),
                       ((const Vec3 *)anchors.data)[row], ((const Vec3 *)normals.data)[row]};
        if (side >= SIDE_COUNT || !scene->plan.shows_cortex[side] || !vec3_is_finite(label.anchor))
            continue;
        if (!follow_morph(scene, side, &label, error)) return false;
        if (vec3_is_finite(label.anchor) && is_in_sight(ui, label.anchor))
            list_push(arena, labels, label);
    }
    return true;
}

static LabelList draw_labels(Ui *ui, Canvas *canvas) {
    LabelList labels = {0};
    if (!ui->settings->labels || ui->scene->plan.shows_stand_in) return labels;
    ui_try(ui, gather_labels(ui, canvas->arena, &labels, &ui->error));
    labels_draw(ui, canvas, labels.items, labels.count);
    return labels;
}

/* Its name and its title are NULL for nothing. */
static Pick hovered_region(Ui *ui, Arena *arena) {
    if (!ui_is_hovering(ui) || ui->scene->plan.shows_stand_in) return (Pick){0};
    PickWish wish = PICK_STRUCTURES | (ui->mode == MODE_MEASURE ? PICK_UNCUT : 0);
    Pick pick = ui_pick(ui, ui->pointer, wish);
    if (pick.name || !pick.region) return pick;
    pick.name = array_text(&ui->scene->subject->regions.name, pick.region);
    pick.title = readout_region(arena, ui, pick.region);
    return pick;
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    draw_labels(ui, canvas);
    const char *title = hovered_region(ui, canvas->arena).title;
    if (title) labels_draw_hint(ui, canvas, title);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    Settings *settings = ui->settings;
    settings->labels ^= event_is_key(event, 'l');
    settings->legend ^= event_is_key(event, 'L');
    return event_is_key(event, 'l') || event_is_key(event, 'L');
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    panel_setting(ui, panel, "labels");
    if (ui->settings->labels) panel_setting(ui, panel, "label_distance");
    panel_setting(ui, panel, "legend");
    panel_setting(ui, panel, "callout");
    panel_setting(ui, panel, "text_size");
}

/* Each label's box, the foot of its stick, and its text. */
static void report(Ui *ui, void *state, TextBuilder *out) {
    (void)state;
    Canvas canvas = {.arena = out->arena};
    tools_draw_under(ui, &label_tool, &canvas);
    LabelList labels = draw_labels(ui, &canvas);
    for (const Label *label = labels.items; label && label < labels.items + labels.count; label++) {
        Rect box = rect_scaled(label->box, ui_units_per_point(ui));
        Point foot = point_scale(label->foot, ui_units_per_point(ui));
        if (box.width > 0)
            text_append(out, "label %.2f %.2f %.2f %.2f %.2f %.2f %s\n", box.x, box.y, box.width,
                        box.height, foot.x, foot.y, label->text);
    }
    const char *name = hovered_region(ui, out->arena).name;
    if (name) text_append(out, "hovered %s\n", name);
}

static const KeyHelp keys[] = {{"L; Shift+L", "Labels; the legend"}, {0}};

const Tool label_tool = {"labels",
                         .precedence = PRECEDENCE_LABELS,
                         .handle = handle,
                         .overlay = overlay,
                         .section = "Labels and legend",
                         .panel = show_panel,
                         .report = report,
                         .keys = keys};

#define ROW(...) OPTION_ROW(MarkSettings, "Marks", __VA_ARGS__)

static const Option rows[] = {
    ROW(ruler, choice, "off",
        "From the peak to the brain's hull, the nearest cortex or the point; or between two points",
        .syntax = "off|depth|cortex|peak|points", .is_overlay = true),
    ROW(ruler_from, point, "none", "Where a ruler between two points starts; it ends at the point",
        .is_overlay = true),
};

const Layer marks_layer = {
    {rows, COUNT_OF(rows)},
    sizeof(MarkSettings),
    .tools = {&area_tool, &cluster_tool, &label_tool, &ruler_tool, &legend_tool}};
