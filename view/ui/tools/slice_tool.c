/* The three slices, in a column beside the scene, with their crosshair and its readout. */
#include "view/scene/subject.h"
#include "view/scene/volumes/crosshair.h"
#include "view/scene/volumes/slice.h"
#include "view/scene/volumes/volume_picking.h"
#include "view/ui/readouts.h"
#include "view/ui/tool.h"

enum { LINE_HEIGHT = 17, PADDING = 10, MOST_PIXELS = 2400 };

static const float CONTOUR_WIDTH = 0.55f;
static const float MOST_SHARE = 0.36f; /* of the picture's width */
static const Rgba BLACK = {0, 0, 0, 255}, LETTERS = {222, 224, 230, 255},
                  MUTED = {160, 165, 175, 255};
static const Rgba CROSSHAIR = {120, 235, 170, 200};

typedef struct {
    Rect rect;
    Slice slice;
    uint64_t fingerprint; /* of what follows */
    Arena arena;
    uint8_t (*pixels)[4];
} Pane;

typedef struct {
    Rect column, readout; /* empty while there are no slices */
    float mm_per_point;
    Pane panes[SLICE_COUNT];
    bool is_owned, is_dragging;
    SliceName dragged;
} SliceState;

/* ---- Layout ---- */

static float extent_along(Box box, Vec3 direction) {
    return fabsf(vec3_dot(box_size(box), direction));
}

/* All three have one scale, at which they and the readout fit the column. */
static void arrange(Ui *ui, void *opaque) {
    SliceState *state = opaque;
    state->column = (Rect){0};
    if (!ui->scene->settings.slices || ui->is_sheet) return;
    Box box = slice_bounds(ui->scene);
    float stack_mm = 0, widest_mm = max_float(box_size(box).x, box_size(box).y);
    for (SliceName name = 0; name < SLICE_COUNT; name++)
        stack_mm += extent_along(box, slice_kinds[name].up);
    float text_height = min_float(2 * PADDING + LINE_HEIGHT * (3 + ui->scene->volumes->count),
                                  ui->stage.height / 2);
    float height = ui->stage.height - text_height;
    state->mm_per_point = max_float(stack_mm / height, widest_mm / (MOST_SHARE * ui->stage.width));
    float width =
        max_float(widest_mm / state->mm_per_point, min_float(220, MOST_SHARE * ui->stage.width));
    width = roundf(width * ui->pixels_per_point) / ui->pixels_per_point;
    ui->stage.width -= width;
    state->column = (Rect){ui->stage.x + ui->stage.width, ui->stage.y, width, ui->stage.height};

    Rect rect = {state->column.x, state->column.y, width, 0};
    Vec3 crosshair = crosshair_point(ui->scene);
    float pixels_per_point =
        min_float(ui->pixels_per_point, MOST_PIXELS / max_float(width, height / 2));
    for (SliceName name = 0; name < SLICE_COUNT; name++) {
        const SliceKind *kind = &slice_kinds[name];
        Slice slice = {name, box_center(box), state->mm_per_point / pixels_per_point};
        slice.center.at[kind->axis] = crosshair.at[kind->axis];
        slice.width = (int)max_float(roundf(width * pixels_per_point), 1);
        slice.height =
            (int)max_float(height * extent_along(box, kind->up) / stack_mm * pixels_per_point, 1);
        slice.contour_pixels = ui->scene->settings.contours ? CONTOUR_WIDTH * pixels_per_point : 0;
        rect.y += rect.height;
        rect.height = slice.height / pixels_per_point;
        state->panes[name].rect = rect;
        state->panes[name].slice = slice;
    }
    state->readout =
        (Rect){rect.x + PADDING, rect.y + rect.height + PADDING, width - 2 * PADDING, text_height};
}

static Point pane_point(const SliceState *state, const Pane *pane, Vec3 world) {
    const SliceKind *kind = &slice_kinds[pane->slice.name];
    Vec3 offset = vec3_scale(vec3_sub(world, pane->slice.center), 1 / state->mm_per_point);
    return point_add(rect_center(pane->rect),
                     (Point){vec3_dot(offset, kind->right), -vec3_dot(offset, kind->up)});
}

static Vec3 pane_world(const SliceState *state, const Pane *pane, Point point) {
    const SliceKind *kind = &slice_kinds[pane->slice.name];
    Point offset = point_scale(point_sub(rect_nearest(pane->rect, point), rect_center(pane->rect)),
                               state->mm_per_point);
    return vec3_step(vec3_step(pane->slice.center, kind->right, offset.x), kind->up, -offset.y);
}

/* ---- Events ---- */

static SliceName pane_under(const SliceState *state, Point point) {
    SliceName name = 0;
    while (name < SLICE_COUNT && !rect_contains(state->panes[name].rect, point)) name++;
    return name;
}

static bool is_active_at(const Scene *scene, int map, Vec3 point) {
    const ShownVolume *shown = volumes_find(scene, map);
    VolumeSampler sampler = shown_volume_sampler(shown);
    return transfer_absorption(&shown->transfer, sampler_value(&sampler, point)) > 0;
}

/* To the surface under the pointer; but a glow that floats before it leads to its area's peak. */
static void follow_click(Ui *ui, Point position) {
    Scene *scene = ui->scene;
    Ray ray = ui_ray(ui, position);
    float surface_mm =
        min_float(ui_pick_visible(ui, position).distance, volumes_pick_anatomy(scene, ray));
    AreaChoice area;
    Peaks peaks;
    Error error;
    if (!volumes_pick_area(scene, ray, surface_mm, &area, &error) ||
        (area.area && !maps_get_areas(scene->bundle, (size_t)area.map, &peaks, &error)))
        ui_complain(ui, &error);
    else if (area.area &&
             !(isfinite(surface_mm) && is_active_at(scene, area.map, ray_at(ray, surface_mm))))
        scene->settings.crosshair = peaks.position[area.area];
    else if (isfinite(surface_mm))
        scene->settings.crosshair = ray_at(ray, surface_mm);
}

static bool handle_in_column(Ui *ui, SliceState *state, const Event *event) {
    Vec3 *crosshair = &ui->scene->settings.crosshair;
    SliceName under = pane_under(state, event->position);
    if (event->kind == EVENT_WHEEL && under != SLICE_COUNT) {
        Box box = slice_bounds(ui->scene);
        int axis = slice_kinds[under].axis;
        *crosshair = crosshair_point(ui->scene);
        crosshair->at[axis] =
            clamp_float(crosshair->at[axis] + event->wheel, box.low.at[axis], box.high.at[axis]);
    }
    if (event->kind == EVENT_PRESS) state->is_dragging = true, state->dragged = under;
    if (state->is_dragging && state->dragged != SLICE_COUNT && event->kind != EVENT_WHEEL)
        *crosshair = pane_world(state, &state->panes[state->dragged], event->position);
    if (event->kind == EVENT_RELEASE) state->is_dragging = false;
    return true;
}

static bool handle(Ui *ui, void *opaque, const Event *event) {
    SliceState *state = opaque;
    if (event_is_key(event, 'v')) {
        ui->scene->settings.slices = !ui->scene->settings.slices;
        state->is_dragging = false;
        return true;
    }
    if (state->column.width == 0) return false;
    bool is_over = rect_contains(state->column, event->position);
    bool starts =
        event->kind == EVENT_PRESS || event->kind == EVENT_WHEEL || event->kind == EVENT_CLICK;
    bool goes_on = event->kind == EVENT_MOVE || event->kind == EVENT_RELEASE;
    if ((starts && is_over) || (goes_on && state->is_dragging))
        return handle_in_column(ui, state, event);
    if (event->kind == EVENT_CLICK && event->button == BUTTON_LEFT &&
        rect_contains(ui->stage, event->position))
        follow_click(ui, event->position);
    return false;
}

/* ---- Drawing ---- */

static void release(void *opaque) {
    SliceState *state = opaque;
    for (SliceName name = 0; name < SLICE_COUNT; name++) arena_free(&state->panes[name].arena);
}

static void update_pane(Ui *ui, Pane *pane) {
    uint64_t fingerprint = slice_fingerprint(ui->scene, &pane->slice);
    if (pane->pixels && pane->fingerprint == fingerprint) return;
    arena_free(&pane->arena);
    pane->fingerprint = fingerprint;
    pane->pixels = arena_alloc(&pane->arena, (size_t)pane->slice.width * (size_t)pane->slice.height,
                               sizeof *pane->pixels);
    Error error;
    if (!slice_paint(ui->scene, &pane->slice, pane->pixels, &error)) ui_complain(ui, &error);
}

/* Open in the middle, to leave the voxel in sight. */
static void draw_cross(Canvas *canvas, Point at, float reach, float width, Rgba color) {
    const Point ways[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    for (size_t n = 0; n < COUNT_OF(ways); n++)
        canvas_line(canvas, point_step(at, ways[n], 5), point_step(at, ways[n], reach), width,
                    color);
}

static void draw_pane(Ui *ui, const SliceState *state, const Pane *pane, Canvas *canvas) {
    const SliceKind *kind = &slice_kinds[pane->slice.name];
    Rect rect = pane->rect;
    canvas_clip(canvas, rect);
    canvas_image(canvas, rect, (const Rgba *)pane->pixels, pane->slice.width, pane->slice.height);
    draw_cross(canvas, pane_point(state, pane, crosshair_point(ui->scene)),
               rect.width + rect.height, 0.9f, CROSSHAIR);
    TextStyle letter = {LETTERS, BLACK, TEXT_SIZE, ALIGN_CENTER};
    canvas_text(canvas, (Point){rect.x + 12, rect.y + 16}, letter, kind->left_letter);
    canvas_text(canvas, (Point){rect.x + rect.width - 12, rect.y + 16}, letter, kind->right_letter);
    canvas_unclip(canvas);
}

static float value_at_crosshair(Ui *ui, const ShownVolume *map) {
    float value = NAN;
    Error error;
    if (!crosshair_value(ui->scene, map, crosshair_point(ui->scene), &value, &error))
        ui_complain(ui, &error);
    return value;
}

static size_t region_at_crosshair(Ui *ui) {
    size_t region;
    Error error;
    if (!subject_region_at(ui->scene, crosshair_point(ui->scene), &region, &error))
        ui_complain(ui, &error);
    return region;
}

static void draw_line(Canvas *canvas, Rect *rest, const char *label, const char *value) {
    float middle = rest->y + 0.5f * LINE_HEIGHT;
    Rect taken = canvas_text(
        canvas, (Point){rest->x + rest->width, middle},
        (TextStyle){LETTERS, .size = TEXT_SIZE_SMALL, ALIGN_RIGHT, 0.75f * rest->width}, value);
    canvas_text(
        canvas, (Point){rest->x, middle},
        (TextStyle){MUTED, .size = TEXT_SIZE_SMALL, .max_width = rest->width - taken.width - 8},
        label);
    rest->y += LINE_HEIGHT;
}

static void draw_readout(Ui *ui, Rect rest, Canvas *canvas) {
    Arena *arena = canvas->arena;
    Vec3 point = crosshair_point(ui->scene), mni = readout_mni(ui, point);
    size_t region = region_at_crosshair(ui);
    if (region) draw_line(canvas, &rest, "Region", readout_region(arena, ui, region));
    draw_line(canvas, &rest, "Scanner", readout_point(arena, point, 1));
    if (vec3_is_finite(mni)) draw_line(canvas, &rest, "MNI", readout_point(arena, mni, 1));
    for (size_t n = 0; n < ui->scene->volumes->count; n++) {
        const ShownVolume *map = ui->scene->volumes->maps[n];
        float value = value_at_crosshair(ui, map);
        draw_line(canvas, &rest, map->info.title,
                  isfinite(value) ? readout_number(arena, value) : "none");
    }
}

static void overlay(Ui *ui, void *opaque, Canvas *canvas) {
    SliceState *state = opaque;
    if (state->column.width == 0) return;
    if (!state->is_owned) arena_defer(ui->arena, release, state);
    state->is_owned = true;
    Point seen;
    if (ui_project(ui, crosshair_point(ui->scene), &seen) && rect_contains(ui->stage, seen)) {
        draw_cross(canvas, seen, 17, 3.2f, rgba_faded(BLACK, 0.6f));
        draw_cross(canvas, seen, 16, 1.5f, CROSSHAIR);
    }
    canvas_box(canvas, state->column, 0, BLACK);
    for (SliceName name = 0; name < SLICE_COUNT; name++) {
        update_pane(ui, &state->panes[name]);
        draw_pane(ui, state, &state->panes[name], canvas);
    }
    draw_readout(ui, state->readout, canvas);
}

/* ---- The panel, and scripts ---- */

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    panel_setting(ui, panel, "slices");
    if (!ui->scene->settings.slices) return;
    if (ui_has_cortex(ui)) panel_setting(ui, panel, "contours");
    panel_setting(ui, panel, "crosshair");
    for (size_t atlas = 0; atlas < bundle_count(ui->scene->bundle, "/atlases"); atlas++) {
        const char *atlas_title, *title;
        Error error;
        if (!crosshair_atlas_region(panel->canvas.arena, ui->scene, atlas,
                                    crosshair_point(ui->scene), &atlas_title, &title, &error))
            ui_complain(ui, &error);
        else if (title)
            panel_readout(panel, atlas_title, "%s", title);
    }
}

static void report(Ui *ui, void *opaque, TextBuilder *out) {
    const SliceState *state = opaque;
    Vec3 point = crosshair_point(ui->scene);
    float units = ui_units_per_point(ui);
    readout_report_point(out, "crosshair", point);
    readout_report_point(out, "mni", readout_mni(ui, point));
    text_append(out, "region %s\n", array_text(&ui->scene->regions.name, region_at_crosshair(ui)));
    for (size_t n = 0; n < ui->scene->volumes->count; n++)
        text_append(out, "value %.9g\n", value_at_crosshair(ui, ui->scene->volumes->maps[n]));
    for (SliceName name = 0; state->column.width > 0 && name < SLICE_COUNT; name++) {
        Point at = pane_point(state, &state->panes[name], point);
        text_append(out, "%s %g %g %g\n", slice_kinds[name].name, at.x * units, at.y * units,
                    state->mm_per_point / units);
    }
}

static const KeyHelp keys[] = {
    {"V", "Show or hide the slices"},
    {"Drag; scroll on a slice", "Move the crosshair; go through the slices"},
    {0},
};

const Tool slice_tool = {
    "slices",           sizeof(SliceState),  .handle = handle,    .arrange = arrange,
    .overlay = overlay, .section = "Slices", .panel = show_panel, .report = report,
    .keys = keys};
