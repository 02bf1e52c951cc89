/* The regions' names: on labels at their baked anchors, and beside the pointer. */
#include "view/scene/palette.h"
#include "view/scene/parts/parts_query.h"
#include "view/ui/labels.h"
#include "view/ui/readouts.h"
#include "view/ui/tool.h"

static const float hiding_margin_mm = 3; /* a surface this little in front is the anchor's own */
static const float least_color_strength = 0.7f; /* thin letters need more colour than a surface */
static const float least_hiding_opacity = 0.5f;

typedef LIST(Label) LabelList;

/* Moves the label with the vertex that it stands on. */
static bool inflate_label(Ui *ui, Side side, Label *label, Error *error) {
    const Scene *scene = ui->scene;
    const Vec3 *normals = scene->hemisphere[side].inflated.normals;
    uint32_t vertex;
    if (scene->settings.inflate == 0 || !normals) return true;
    if (!pick_vertex(ui->picker, side, label->anchor, &vertex, error)) return false;
    label->anchor = scene_vertex(scene, side, vertex);
    label->direction =
        vec3_unit(vec3_mix(label->direction, normals[vertex], scene->settings.inflate));
    return true;
}

/* The deep structure under a point, if that is nearer than `distance`. */
static const PartPiece *deep_part_before(const Ui *ui, Point point, float distance) {
    if (ui->scene->settings.deep_opacity < least_hiding_opacity || !ui->scene->parts->are_shown)
        return NULL;
    PartHit hit = parts_pick(ui->scene->parts, ui_ray(ui, point), true);
    return hit.distance < distance ? hit.piece : NULL;
}

static bool is_in_sight(Ui *ui, Vec3 anchor) {
    Point seen;
    if (cut_depth(&ui->scene->cut, anchor) > 0 || !ui_project(ui, anchor, &seen) ||
        !rect_contains(ui->stage, seen))
        return false;
    float distance = vec3_distance(ui_ray(ui, seen).origin, anchor) - hiding_margin_mm;
    return ui_pick_visible(ui, seen).distance > distance && !deep_part_before(ui, seen, distance);
}

static bool gather_labels(Ui *ui, Arena *arena, LabelList *labels, Error *error) {
    const Scene *scene = ui->scene;
    const Regions *regions = &scene->regions;
    Array anchors, normals;
    if (!bundle_has(scene->bundle, "/regions/anchor")) return true;
    if (!bundle_get(scene->bundle, &anchors, error, "/regions/anchor") ||
        !bundle_get(scene->bundle, &normals, error, "/regions/anchor_normal"))
        return false;
    if (anchors.rows != regions->count || normals.rows != regions->count)
        return bundle_fail(scene->bundle, error,
                           "/regions/anchor does not have a row for each region");
    float strength = max_float(scene->settings.color_strength, least_color_strength);
    for (size_t row = 1; row < regions->count; row++) {
        Side side = regions->side[row];
        Label label = {array_text(&regions->title, row),
                       ui_rgba(palette_region(regions->color[row], strength)),
                       ((const Vec3 *)anchors.data)[row], ((const Vec3 *)normals.data)[row]};
        if (side >= SIDE_COUNT || !scene->hemisphere[side].is_shown ||
            !vec3_is_finite(label.anchor))
            continue;
        if (!inflate_label(ui, side, &label, error)) return false;
        if (is_in_sight(ui, label.anchor)) list_push(arena, labels, label);
    }
    return true;
}

static LabelList draw_labels(Ui *ui, Canvas *canvas) {
    LabelList labels = {0};
    Error error;
    if (!ui->scene->settings.labels || parts_replace_cortex(ui->scene)) return labels;
    if (!gather_labels(ui, canvas->arena, &labels, &error)) ui_complain(ui, &error);
    labels_draw(ui, canvas, labels.items, labels.count);
    return labels;
}

/* Both are NULL for nothing. */
typedef struct {
    const char *name, *title;
} Hovered;

static Hovered hovered_region(Ui *ui, Arena *arena) {
    if (!ui_is_hovering(ui) || parts_replace_cortex(ui->scene)) return (Hovered){0};
    Pick pick = (ui->mode == MODE_MEASURE ? ui_pick_surface : ui_pick_visible)(ui, ui->pointer);
    const Parts *parts = ui->scene->parts;
    const PartPiece *deep = deep_part_before(ui, ui->pointer, pick.distance);
    if (deep)
        return (Hovered){parts_name(parts, deep->leaf),
                         array_text(&parts->hierarchy.title, deep->leaf)};
    if (!pick.region) return (Hovered){0};
    return (Hovered){array_text(&ui->scene->regions.name, pick.region),
                     readout_region(arena, ui, pick.region)};
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    draw_labels(ui, canvas);
    const char *title = hovered_region(ui, canvas->arena).title;
    if (title) labels_draw_hint(ui, canvas, title);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    Settings *settings = &ui->scene->settings;
    settings->labels ^= event_is_key(event, 'l');
    settings->legend ^= event_is_key(event, 'L');
    return event_is_key(event, 'l') || event_is_key(event, 'L');
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    panel_setting(ui, panel, "labels");
    if (ui->scene->settings.labels) panel_setting(ui, panel, "label_distance");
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
                         .handle = handle,
                         .overlay = overlay,
                         .section = "Labels and legend",
                         .panel = show_panel,
                         .report = report,
                         .keys = keys};
