/* The three slices, in a column beside the scene: their layout, what the pointer does there, and
 * what they say. */
#include "view/layers/slices/slices.h"

#include "view/layers/controls.h"

enum { READOUT_LINE_HEIGHT = 17, READOUT_PADDING = 10 };

typedef struct {
    Rect rect;
    Slice slice;
    uint64_t fingerprint; /* of what follows */
    Arena arena;
    uint8_t (*pixels)[4];
} Pane;

typedef struct {
    Rect column, readout; /* empty while there are no slices */
    Box bounds;
    Pane panes[SLICE_COUNT];

    bool is_held, is_panning;
    SliceName held;      /* SLICE_COUNT for the readout */
    Vec3 last_crosshair; /* where it stood at the last tick, or NaN */
} SliceState;

static inline float pane_pixels_per_point(const Pane *pane) {
    return pane->slice.height / pane->rect.height;
}

static SliceSettings *slices_asked(const Ui *ui) {
    return ui_layer_settings(ui, &slices_layer);
}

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
    const SliceSettings *settings = slices_asked(ui);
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
                       .contour_pixels = contour_points * pixels_per_point,
                       .is_mirrored = slice_is_mirrored(name, ui->settings)};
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
    if (!ui->settings->slices || ui->is_sheet) return;
    if (!were_shown) state->last_crosshair = crosshair_point(ui->scene);
    Box box = state->bounds = slice_bounds(ui->scene);
    float text_height =
        min_float(2 * READOUT_PADDING + READOUT_LINE_HEIGHT * (3 + ui->scene->content->count),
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

/* Where a point of the world is seen. */
static Point pane_point(const Pane *pane, Vec3 world) {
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
    SliceSettings *settings = slices_asked(ui);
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
    float *now = &slices_asked(ui)->slice_zoom, before = *now;
    Vec3 middle = slice_middle(ui->scene, state->bounds);
    *now = ui_within_range(ui, "slice_zoom", before * powf(ZOOM_PER_NOTCH, event->wheel));
    shift_middle(
        ui, state, middle,
        vec3_scale(vec3_sub(pane_world(pane, event->position), middle), 1 - before / *now));
}

static bool shows_point(const SliceState *state, Vec3 point) {
    for (const Pane *pane = state->panes; pane < state->panes + SLICE_COUNT; pane++)
        if (!rect_contains(rect_padded(pane->rect, 1), pane_point(pane, point))) return false;
    return true;
}

/* A newly selected area draws the crosshair to its peak, unless that has just been placed too. */
static void follow_area(Ui *ui) {
    Slices *slices = scene_layer(ui->scene, &slices_layer);
    AreaChoice area = ui->settings->area;
    Vec3 *crosshair = &slices_asked(ui)->crosshair;
    bool is_new = area.area != slices->last_area.area || area.map != slices->last_area.map;
    if (is_new && area.area && vec3_distance(*crosshair, slices->last_crosshair) == 0)
        *crosshair = VEC3_NONE;
    slices->last_area = area;
    slices->last_crosshair = *crosshair;
}

/* The slices go after a crosshair that has left them. */
static Motion tick(Ui *ui, void *own, float seconds) {
    (void)seconds;
    SliceState *state = own;
    follow_area(ui);
    if (state->column.width == 0) return MOTION_NONE;
    Vec3 crosshair = crosshair_point(ui->scene);
    if (!state->is_held && vec3_distance(crosshair, state->last_crosshair) > 0 &&
        !shows_point(state, crosshair))
        ui_set(ui, "slice_target", "none");
    state->last_crosshair = crosshair;
    return MOTION_NONE;
}

/* An area or a crosshair that comes back is not new, so nothing follows it. */
static void accept_places(Ui *ui, void *own) {
    Slices *slices = scene_layer(ui->scene, &slices_layer);
    slices->last_area = ui->settings->area;
    ((SliceState *)own)->last_crosshair = VEC3_NONE;
}

/* ---- Events ---- */

static SliceName pane_under(const SliceState *state, Point point) {
    SliceName name = 0;
    while (name < SLICE_COUNT && !rect_contains(state->panes[name].rect, point)) name++;
    return name;
}

static bool is_active_at(const Scene *scene, int map, Vec3 point) {
    const ShownVolume *shown = content_find(scene->content, map);
    VolumeSampler sampler = shown_volume_sampler(shown);
    return volume_absorption(shown, sampler_value(&sampler, point)) > 0;
}

/* To the surface under the pointer; but a glow that floats before it leads to its area's peak. */
static void follow_click(Ui *ui, Point position) {
    Scene *scene = ui->scene;
    Vec3 point = ui_pick(ui, position, PICK_SOURCE).source;
    AreaChoice area =
        scene->plan.has_true_shape ? ui_pick(ui, position, PICK_AREA).area : (AreaChoice){0};
    if (area.area && !(vec3_is_finite(point) && is_active_at(scene, area.map, point)))
        point = content_find(scene->content, area.map)->rule.areas.position[area.area];
    if (vec3_is_finite(point)) slices_asked(ui)->crosshair = point;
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
    slices_asked(ui)->crosshair = crosshair;
}

static void drag(Ui *ui, const SliceState *state, const Pane *pane, const Event *event) {
    pan(ui, state, pane, state->is_panning && event->is_dragging ? event->motion : (Point){0, 0});
    if (!state->is_panning)
        slices_asked(ui)->crosshair = pane_world(pane, rect_nearest(pane->rect, event->position));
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
        slices_asked(ui)->crosshair = pane_world(&state->panes[under], event->position);
}

static bool handle(Ui *ui, void *own, const Event *event) {
    SliceState *state = own;
    if (event_is_key(event, 'v')) {
        ui->settings->slices = !ui->settings->slices;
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

static const Rgba BLACK = {0, 0, 0, 255}, LETTERS = {222, 224, 230, 255},
                  MUTED = {160, 165, 175, 255};
static const Rgba CROSSHAIR = {120, 235, 170, 220}, DIVIDER = {28, 30, 35, 255};

/* ---- The pictures ---- */

static void update_pane(Ui *ui, Pane *pane) {
    uint64_t fingerprint = slice_fingerprint(ui->scene, &pane->slice);
    if (pane->pixels && pane->fingerprint == fingerprint) return;
    if (!pane->pixels) arena_adopt(ui->arena, &pane->arena);
    arena_free(&pane->arena);
    pane->fingerprint = fingerprint;
    pane->pixels = arena_alloc(&pane->arena, (size_t)pane->slice.width * (size_t)pane->slice.height,
                               sizeof *pane->pixels);
    ui_try(ui, slice_paint(ui->scene, &pane->slice, pane->pixels, &ui->error));
}

/* Open in the middle, to leave the voxel in sight. A dark rim lifts it off white matter. */
static void draw_cross(Canvas *canvas, Point at, float reach, float width) {
    const Point ways[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    for (size_t n = 0; n < COUNT_OF(ways); n++) {
        Point from = point_step(at, ways[n], 5), to = point_step(at, ways[n], reach);
        canvas_line(canvas, from, to, 2.4f * width, rgba_faded(BLACK, 0.4f * width));
        canvas_line(canvas, from, to, width, CROSSHAIR);
    }
}

static void draw_letter(Canvas *canvas, Point at, const char *letter) {
    canvas_disc(canvas, at, 9.5f, rgba_faded(BLACK, 0.75f));
    canvas_text(canvas, at, (TextStyle){LETTERS, .align = ALIGN_CENTER}, letter);
}

static void draw_balls(const Scene *scene, const Pane *pane, Canvas *canvas) {
    int axis = slice_kinds[pane->slice.name].axis;
    float points_per_mm = 1 / (pane->slice.mm_per_pixel * pane_pixels_per_point(pane));
    for (size_t n = 0; n < scene->balls.count; n++) {
        const Ball *ball = &scene->balls.items[n];
        if (fabsf(ball->center.raw[axis] - pane->slice.center.raw[axis]) > ball->radius_mm)
            continue;
        float radius = max_float(ball->radius_mm * points_per_mm, 1.5f);
        canvas_disc(canvas, pane_point(pane, ball->center), radius + 0.7f, BLACK);
        canvas_disc(canvas, pane_point(pane, ball->center), radius, rgba_of(ball->color, 1));
    }
}

static void draw_pane(Ui *ui, const Pane *pane, Canvas *canvas) {
    Rect rect = pane->rect;
    canvas_clip(canvas, rect);
    canvas_image(canvas, rect, (const Rgba *)pane->pixels, pane->slice.width, pane->slice.height);
    draw_balls(ui->scene, pane, canvas);
    draw_cross(canvas, pane_point(pane, crosshair_point(ui->scene)),
               slices_asked(ui)->slice_zoom * (rect.width + rect.height), 0.9f);
    draw_letter(canvas, (Point){rect.x + 13, rect.y + 15}, slice_letter(&pane->slice, false));
    draw_letter(canvas, (Point){rect.x + rect.width - 13, rect.y + 15},
                slice_letter(&pane->slice, true));
    canvas_box(canvas, (Rect){rect.x, rect.y + rect.height - 2, rect.width, 2}, 0, DIVIDER);
    canvas_unclip(canvas);
}

/* ---- The readout ---- */

static float value_at_crosshair(Ui *ui, const ShownVolume *map) {
    float value = NAN;
    ui_try(ui, crosshair_value(ui->scene, map, crosshair_point(ui->scene), &value, &ui->error));
    return value;
}

static size_t region_at_crosshair(Ui *ui) {
    size_t region = 0;
    ui_try(ui,
           subject_region_at(ui->scene->subject, crosshair_point(ui->scene), &region, &ui->error));
    return region;
}

static void draw_line(Canvas *canvas, Rect *rest, const char *label, const char *value) {
    float middle = rest->y + 0.5f * READOUT_LINE_HEIGHT;
    Rect taken = canvas_text(
        canvas, (Point){rest->x + rest->width, middle},
        (TextStyle){LETTERS, .size = TEXT_SIZE_SMALL, ALIGN_RIGHT, 0.75f * rest->width}, value);
    canvas_text(
        canvas, (Point){rest->x, middle},
        (TextStyle){MUTED, .size = TEXT_SIZE_SMALL, .max_width = rest->width - taken.width - 8},
        label);
    rest->y += READOUT_LINE_HEIGHT;
}

static void draw_readout(Ui *ui, Rect rest, Canvas *canvas) {
    Arena *arena = canvas->arena;
    Vec3 point = crosshair_point(ui->scene), mni = subject_to_mni(ui->scene->subject, point);
    size_t region = region_at_crosshair(ui);
    if (region) draw_line(canvas, &rest, "Region", readout_region(arena, ui, region));
    if (!ui->scene->subject->is_template)
        draw_line(canvas, &rest, "Scanner", readout_point(arena, point, 1));
    if (vec3_is_finite(mni)) draw_line(canvas, &rest, "MNI", readout_point(arena, mni, 1));
    for (size_t n = 0; n < ui->scene->content->count; n++) {
        const ShownVolume *map = ui->scene->content->maps[n];
        float value = value_at_crosshair(ui, map);
        draw_line(canvas, &rest, map->info.title,
                  isnan(value) ? "none" : readout_number(arena, value));
    }
}

static void overlay(Ui *ui, void *own, Canvas *canvas) {
    SliceState *state = own;
    if (state->column.width == 0) return;

    Point seen;
    if (ui->scene->plan.has_true_shape && ui_project(ui, crosshair_point(ui->scene), &seen) &&
        rect_contains(ui->stage, seen))
        draw_cross(canvas, seen, 16, 1.5f);
    canvas_box(canvas, state->column, 0, BLACK);
    for (SliceName name = 0; name < SLICE_COUNT; name++) {
        update_pane(ui, &state->panes[name]);
        draw_pane(ui, &state->panes[name], canvas);
    }
    draw_readout(ui, state->readout, canvas);
}

/* ---- The panel, and scripts ---- */

static void show_panel(Ui *ui, void *own, Panel *panel) {
    (void)own;
    panel_setting(ui, panel, "slices");
    if (!ui->settings->slices) return;
    if (ui_has_cortex(ui)) panel_setting(ui, panel, "contours");
    panel_setting(ui, panel, "slice_zoom");
    panel_setting(ui, panel, "crosshair");
    for (size_t atlas = 0; atlas < bundle_count(ui->scene->bundle, "/atlases"); atlas++) {
        const char *atlas_title, *title = NULL;
        ui_try(ui,
               crosshair_atlas_region(panel->arena, ui->scene, atlas, crosshair_point(ui->scene),
                                      &atlas_title, &title, &ui->error));
        if (title) panel_readout(panel, atlas_title, "%s", title);
    }
}

static void report(Ui *ui, void *own, TextBuilder *out) {
    const SliceState *state = own;
    Vec3 point = crosshair_point(ui->scene);
    float units = ui_units_per_point(ui);
    readout_report_point(out, "crosshair", point);
    readout_report_point(out, "mni", subject_to_mni(ui->scene->subject, point));
    text_append(out, "region %s\n",
                array_text(&ui->scene->subject->regions.name, region_at_crosshair(ui)));
    for (size_t n = 0; n < ui->scene->content->count; n++)
        text_append(out, "value %.9g\n", value_at_crosshair(ui, ui->scene->content->maps[n]));
    for (SliceName name = 0; state->column.width > 0 && name < SLICE_COUNT; name++) {
        const Pane *pane = &state->panes[name];
        Point at = pane_point(pane, point);
        text_append(out, "%s %g %g %g\n", slice_kinds[name].name, at.x * units, at.y * units,
                    pane->slice.mm_per_pixel * pane_pixels_per_point(pane) / units);
    }
}

static const char *hint(const Ui *ui) {
    if (!ui->has_pointer || !ui->settings->slices || ui->pointer.x < ui->stage.x + ui->stage.width)
        return NULL;
    return "Drag the crosshair, or scroll through the slices. Ctrl and the wheel zoom; right-drag "
           "pans.";
}

static const KeyHelp keys[] = {
    {"V", "Show or hide the slices"},
    {"Drag; wheel", "Move the crosshair; go through the slices"},
    {"Ctrl wheel; right drag", "Magnify the slices; pan them"},
    {0},
};

static const Tool slice_tool = {"slices",
                                sizeof(SliceState),
                                PRECEDENCE_PANES,
                                SHELF_DATA,
                                .hint = hint,
                                .handle = handle,
                                .arrange = arrange,
                                .tick = tick,
                                .after_undo = accept_places,
                                .overlay = overlay,
                                .section = "Slices",
                                .is_offered = ui_has_body,
                                .panel = show_panel,
                                .report = report,
                                .keys = keys};

/* ---- The layer ---- */

#define ROW(...) OPTION_ROW(SliceSettings, "Slices", __VA_ARGS__)

static const Option rows[] = {
    ROW(contours, switch, "on", "Draw the pial and white surfaces on the slices",
        .is_overlay = true),
    ROW(crosshair, point, "none", "Where the slices meet; none for the strongest peak",
        .is_overlay = true),
    ROW(slice_zoom, number, "1", "The slices' magnification; 1 shows the whole brain", .low = 1,
        .high = 12, .is_overlay = true),
    ROW(slice_target, point, "none",
        "The point in the middle of magnified slices; none for the crosshair", .no_widget = true,
        .is_overlay = true),
};

static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    (void)error;
    Slices *slices = state;
    const SliceSettings *own = settings;
    if (!slices->settings) *slices = (Slices){own, scene->plan.settings.area, own->crosshair};
    slices->settings = own;
    return true;
}

const Layer slices_layer = {{rows, COUNT_OF(rows)},
                            sizeof(SliceSettings),
                            sizeof(Slices),
                            .update = update,
                            .tools = {&series_tool, &slice_tool}};
