/* The three slices, in a column beside the scene: their layout, and what the pointer does there. */
#include "view/ui/tools/slice_tool.h"

#include "view/scene/volumes/crosshair.h"

enum { LEAST_WIDTH = 220, MOST_PIXELS = 2400 };

static const float CONTOUR_WIDTH = 0.55f; /* in points; it grows a little with the zoom */
static const float ZOOM_PER_NOTCH = 1.2f;
static const float MOST_SHARE = 0.36f; /* of the picture's width */

/* ---- Layout ---- */

static float extent_along(Box box, Vec3 direction) {
    return fabsf(vec3_dot(box_size(box), direction));
}

static float stacked_mm(Box box) {
    float sum = 0;
    for (SliceName name = 0; name < SLICE_COUNT; name++)
        sum += extent_along(box, slice_kinds[name].up);
    return sum;
}

/* One under another, in the column's width and this height. */
static void place_panes(const Ui *ui, SliceState *state, float height, float mm_per_point) {
    const Settings *settings = &ui->scene->settings;
    Rect rect = {state->column.x, state->column.y, state->column.width, 0};
    Vec3 crosshair = crosshair_point(ui->scene), middle = slice_middle(ui->scene, state->bounds);
    float pixels_per_point =
        min_float(ui->pixels_per_point, MOST_PIXELS / max_float(rect.width, height / 2));
    float contour_points = settings->contours ? CONTOUR_WIDTH * cbrtf(settings->slice_zoom) : 0;
    for (SliceName name = 0; name < SLICE_COUNT; name++) {
        const SliceKind *kind = &slice_kinds[name];
        float share = extent_along(state->bounds, kind->up) / stacked_mm(state->bounds);
        Slice slice = {name,
                       middle,
                       mm_per_point / settings->slice_zoom / pixels_per_point,
                       .width = (int)max_float(roundf(rect.width * pixels_per_point), 1),
                       .height = (int)max_float(height * share * pixels_per_point, 1),
                       .contour_pixels = contour_points * pixels_per_point};
        slice.center.raw[kind->axis] = crosshair.raw[kind->axis];
        rect.y += rect.height;
        rect.height = slice.height / pixels_per_point;
        state->panes[name].rect = rect;
        state->panes[name].slice = slice;
    }
}

/* All three have one scale, at which they and the readout fit the column. */
static void arrange(Ui *ui, void *own) {
    SliceState *state = own;
    bool were_shown = state->column.width > 0;
    state->column = (Rect){0};
    if (!ui->scene->settings.slices || ui->is_sheet) return;
    if (!were_shown) state->last_crosshair = crosshair_point(ui->scene);
    Box box = state->bounds = slice_bounds(ui->scene);
    float text_height =
        min_float(2 * READOUT_PADDING + READOUT_LINE_HEIGHT * (3 + ui->scene->volumes->count),
                  ui->stage.height / 2);
    float height = ui->stage.height - text_height, most_width = MOST_SHARE * ui->stage.width;
    float widest_mm = max_float(box_size(box).x, box_size(box).y);
    float mm_per_point = max_float(stacked_mm(box) / height, widest_mm / most_width);
    float width = max_float(widest_mm / mm_per_point, min_float(LEAST_WIDTH, most_width));
    state->column =
        rect_take_right(&ui->stage, roundf(width * ui->pixels_per_point) / ui->pixels_per_point);
    place_panes(ui, state, height, mm_per_point);
    Rect below = {state->column.x, state->column.y + height, state->column.width, text_height};
    state->readout = rect_padded(below, -READOUT_PADDING);
}

Point pane_point(const Pane *pane, Vec3 world) {
    Vec3 pixel = slice_pixel(&pane->slice, world);
    return point_step((Point){pane->rect.x, pane->rect.y}, (Point){pixel.x, pixel.y},
                      1 / pane_pixels_per_point(pane));
}

static Vec3 pane_world(const Pane *pane, Point point) {
    float scale = pane_pixels_per_point(pane);
    return slice_world(&pane->slice, (point.x - pane->rect.x) * scale,
                       (point.y - pane->rect.y) * scale);
}

/* ---- Zooming and panning ---- */

/* Also stops the slices from following the crosshair, which would slide them under the pointer. */
static void shift_middle(Ui *ui, const SliceState *state, Vec3 from, Vec3 shift) {
    Settings *settings = &ui->scene->settings;
    settings->slice_target = vec3_add(from, shift);
    settings->slice_target =
        settings->slice_zoom > 1 ? slice_middle(ui->scene, state->bounds) : VEC3_NONE;
}

static void pan(Ui *ui, const SliceState *state, const Pane *pane, Point motion) {
    shift_middle(ui, state, slice_middle(ui->scene, state->bounds),
                 vec3_sub(pane_world(pane, (Point){0, 0}), pane_world(pane, motion)));
}

/* What is under the pointer stays there, and the other slices close in on it too. */
static void zoom(Ui *ui, const SliceState *state, const Pane *pane, const Event *event) {
    float *now = &ui->scene->settings.slice_zoom, before = *now;
    Vec3 middle = slice_middle(ui->scene, state->bounds);
    *now = ui_within_range("slice_zoom", before * powf(ZOOM_PER_NOTCH, event->wheel));
    shift_middle(
        ui, state, middle,
        vec3_scale(vec3_sub(pane_world(pane, event->position), middle), 1 - before / *now));
}

static bool shows_point(const SliceState *state, Vec3 point) {
    for (const Pane *pane = state->panes; pane < state->panes + SLICE_COUNT; pane++)
        if (!rect_contains(rect_padded(pane->rect, 1), pane_point(pane, point))) return false;
    return true;
}

/* The slices go after a crosshair that has left them. */
static Motion tick(Ui *ui, void *own, float seconds) {
    (void)seconds;
    SliceState *state = own;
    if (state->column.width == 0) return MOTION_NONE;
    Vec3 crosshair = crosshair_point(ui->scene);
    if (!state->is_held && vec3_distance(crosshair, state->last_crosshair) > 0 &&
        !shows_point(state, crosshair))
        ui_set(ui, "slice_target", "none");
    state->last_crosshair = crosshair;
    return MOTION_NONE;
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
    Vec3 point = ui_pick_source(ui, position);
    AreaChoice area = scene_has_true_shape(scene) ? ui_pick_area(ui, position) : (AreaChoice){0};
    if (area.area && !(vec3_is_finite(point) && is_active_at(scene, area.map, point))) {
        Peaks peaks;
        Error error;
        if (maps_get_areas(scene->bundle, (size_t)area.map, &peaks, &error))
            point = peaks.position[area.area];
        else
            ui_complain(ui, &error);
    }
    if (vec3_is_finite(point)) scene->settings.crosshair = point;
}

static void turn_wheel(Ui *ui, const SliceState *state, const Pane *pane, const Event *event) {
    if (event->modifiers) {
        zoom(ui, state, pane, event);
        return;
    }
    Vec3 crosshair = crosshair_point(ui->scene);
    int axis = slice_kinds[pane->slice.name].axis;
    crosshair.raw[axis] = clamp_float(crosshair.raw[axis] + event->wheel,
                                      state->bounds.low.raw[axis], state->bounds.high.raw[axis]);
    ui->scene->settings.crosshair = crosshair;
}

static void drag(Ui *ui, const SliceState *state, const Pane *pane, const Event *event) {
    pan(ui, state, pane, state->is_panning && event->is_dragging ? event->motion : (Point){0, 0});
    if (!state->is_panning)
        ui->scene->settings.crosshair = pane_world(pane, rect_nearest(pane->rect, event->position));
}

static void handle_in_column(Ui *ui, SliceState *state, const Event *event) {
    SliceName under = pane_under(state, event->position);
    if (event->kind == EVENT_PRESS) {
        state->is_held = true;
        state->held = under;
        state->is_panning = event_pans(event);
    }
    if (event->kind == EVENT_RELEASE)
        state->is_held = false;
    else if (event->kind == EVENT_WHEEL && under != SLICE_COUNT)
        turn_wheel(ui, state, &state->panes[under], event);
    else if (state->is_held && state->held != SLICE_COUNT)
        drag(ui, state, &state->panes[state->held], event);
    else if (event->kind == EVENT_CLICK && under != SLICE_COUNT && !event_pans(event))
        ui->scene->settings.crosshair = pane_world(&state->panes[under], event->position);
}

static bool handle(Ui *ui, void *own, const Event *event) {
    SliceState *state = own;
    if (event_is_key(event, 'v')) {
        ui->scene->settings.slices = !ui->scene->settings.slices;
        state->is_held = false;
        return true;
    }
    if (state->column.width == 0) return false;
    bool starts =
        event->kind == EVENT_PRESS || event->kind == EVENT_WHEEL || event->kind == EVENT_CLICK;
    bool goes_on = event->kind == EVENT_MOVE || event->kind == EVENT_RELEASE;
    if ((starts && rect_contains(state->column, event->position)) || (goes_on && state->is_held)) {
        handle_in_column(ui, state, event);
        return true;
    }
    if (event_clicks_in(event, ui->stage)) follow_click(ui, event->position);
    return false;
}

static const KeyHelp keys[] = {
    {"V", "Show or hide the slices"},
    {"Drag; wheel", "Move the crosshair; go through the slices"},
    {"Ctrl wheel; right drag", "Magnify the slices; pan them"},
    {0},
};

const Tool slice_tool = {"slices",
                         sizeof(SliceState),
                         .handle = handle,
                         .arrange = arrange,
                         .tick = tick,
                         .overlay = slice_tool_overlay,
                         .section = "Slices",
                         .panel = slice_tool_panel,
                         .report = slice_tool_report,
                         .keys = keys};
