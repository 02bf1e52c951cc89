#include "view/layers/ui.h"

#include <assert.h>
#include <string.h>

#include "common/file.h"
#include "view/settings/places.h"

static const float shorter_side_points = 720, sheet_side_points = 460;

/* ---- Opening and updating ---- */

/* Each goes after its equals. */
static void add_tool(Ui *ui, const Tool *tool) {
    OpenTool open = {tool, arena_alloc(ui->arena, 1, tool->state_size)};
    size_t at = ui->tools.count;
    list_push(ui->arena, &ui->tools, open);
    for (; at > 0 && ui->tools.items[at - 1].tool->precedence < tool->precedence; at--)
        ui->tools.items[at] = ui->tools.items[at - 1];
    ui->tools.items[at] = open;
    if (!tool->section) return;
    at = ui->sections.count;
    list_push(ui->arena, &ui->sections, open);
    for (; at > 0 && ui->sections.items[at - 1].tool->shelf > tool->shelf; at--)
        ui->sections.items[at] = ui->sections.items[at - 1];
    ui->sections.items[at] = open;
}

static bool accept_settings(Ui *ui, Error *error) {
    if (!scene_update(ui->scene, ui->settings, ui->held, error)) return false;
    ui->accepted = *ui->settings;
    ui->held = plan_held_view(&ui->scene->plan, ui->settings);
    return true;
}

bool ui_open(Arena *arena, const char *path, const Settings *settings, const Tool *const *app_tools,
             Ui **opened, Error *error) {
    Ui *ui = *opened = arena_new(arena, Ui);
    *ui = (Ui){arena,
               arena_new(arena, Scene),
               text_format(arena, "%s", path ? path : ""),
               text_format(arena, "%s", path ? path_name(path) : "Nothing is open"),
               settings_table(arena),
               arena_copy(arena, settings, 1, sizeof *settings),
               .held = NO_HELD_VIEW,
               .must_repaint = true};
    for (const Layer *const *layer = layers; *layer; layer++)
        for (size_t n = 0; n < MOST_LAYER_TOOLS && (*layer)->tools[n]; n++)
            add_tool(ui, (*layer)->tools[n]);
    for (; *app_tools; app_tools++) add_tool(ui, *app_tools);
    if (!scene_open(arena, path ? ui->bundle_path : NULL, ui->scene, error)) return false;
    ui->settings->mni = &ui->scene->subject->mni;
    return accept_settings(ui, error);
}

void ui_update(Ui *ui) {
    if (ui_try(ui, accept_settings(ui, &ui->error))) return;
    *ui->settings = ui->accepted;
    accept_settings(ui, &ui->error);
}

void ui_restore(Ui *ui, const Settings *settings, HeldView held) {
    *ui->settings = *settings;
    ui->held = held;
    for (const OpenTool *open = ui->tools.items; open < ui->tools.items + ui->tools.count; open++)
        if (open->tool->after_undo) open->tool->after_undo(ui, open->state);
}

/* ---- The picture ---- */

/* Text keeps nearly the panel's size in a small window. Only where it would then crowd out the
 * brain does it shrink further, and never until it cannot be read. A figure or a page keeps its
 * proportions down to that size. */
static float least_pixels_per_point(const Ui *ui, float shorter_side) {
    const float cramped = 400, roomy = 480, legible = 0.7f, readable = 0.95f;
    if (ui->is_figure || ui_shows_page(ui)) return legible;
    float desktop = max_float(ui->desktop_scale, 1);
    return glm_lerpc(legible, desktop * readable,
                     (shorter_side / desktop - cramped) / (roomy - cramped));
}

void ui_arrange(Ui *ui, int width, int height) {
    float side_points = ui->is_sheet ? sheet_side_points : shorter_side_points;
    float shorter_side = min_float(width, height);
    float scale = max_float(shorter_side / side_points, least_pixels_per_point(ui, shorter_side));
    ui_arrange_at(ui, width, height, scale * ui->settings->text_size);
}

void ui_arrange_at(Ui *ui, int width, int height, float scale) {
    ui->width = width;
    ui->height = height;
    ui->pixels_per_point = scale;
    ui->picture = ui->stage = (Rect){0, 0, width / scale, height / scale};
    for (const OpenTool *open = ui->tools.items; open < ui->tools.items + ui->tools.count; open++)
        if (open->tool->arrange) open->tool->arrange(ui, open->state);

    Rect pixels = rect_scaled(ui->stage, scale);
    pixels = (Rect){roundf(pixels.x), roundf(pixels.y), max_float(roundf(pixels.width), 1),
                    max_float(roundf(pixels.height), 1)};
    ui->stage = rect_scaled(pixels, 1 / scale);
    ui->camera = plan_camera(&ui->scene->plan, pixels.width, pixels.height);
}

bool ui_project(const Ui *ui, Vec3 world, Point *point) {
    ScreenPoint seen = camera_project(&ui->camera, world);
    *point = (Point){ui->stage.x + seen.x / ui->pixels_per_point,
                     ui->stage.y + seen.y / ui->pixels_per_point};
    return camera_spread(&ui->camera, seen.depth) > 0 && isfinite(point->x) && isfinite(point->y);
}

Ray ui_ray(const Ui *ui, Point point) {
    return camera_ray(&ui->camera, (point.x - ui->stage.x) * ui->pixels_per_point,
                      (point.y - ui->stage.y) * ui->pixels_per_point);
}

Pick ui_pick(Ui *ui, Point point, PickWish wish) {
    Pick pick = pick_nothing();
    if (rect_contains(ui->stage, point))
        ui_try(ui, scene_pick(ui->scene, ui_ray(ui, point), wish, &pick, &ui->error));
    return pick;
}

/* ---- Messages, settings and files ---- */

void ui_say(Ui *ui, const char *format, ...) {
    if (ui->has_failed) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(ui->message, sizeof ui->message, format, arguments);
    va_end(arguments);
    ui->message_seconds = ui->seconds;
    ui->is_complaint = false;
}

bool ui_try(Ui *ui, bool is_done) {
    if (is_done) return true;
    ui_say(ui, "%s", ui->error.message);
    ui->is_complaint = ui->has_failed = true;
    return false;
}

bool ui_check(Ui *ui, Error *error) {
    if (!ui->has_failed) return true;
    ui->has_failed = false;
    return fail(error, "%s", ui->message);
}

void ui_set(Ui *ui, const char *name, const char *value) {
    OptionTarget target = {ui->options, ui->settings, places_rewrite};
    if (!ui_try(ui, options_set(target, name, value, ui->arena, &ui->error))) return;
    size_t offset = options_find(ui->options, name)->offset;
    if (offset == offsetof(Settings, camera)) ui->held.camera = NO_HELD_VIEW.camera;
    if (offset == offsetof(Settings, cut)) ui->held.cut = NO_HELD_VIEW.cut;
    if (offset == offsetof(Settings, corner_toward)) ui->held.corner_toward = CORNER_AUTO;
}

float ui_within_range(const Ui *ui, const char *setting, float value) {
    const Option *option = options_find(ui->options, setting);
    return clamp_float(value, option->low, option->high);
}

const char *ui_unused_name(const Ui *ui, Arena *arena, const char *ending) {
    const char *bundle = ui->name, *dot = strrchr(bundle, '.');
    const char *stem = text_copy(arena, bundle, dot ? (size_t)(dot - bundle) : strlen(bundle));
    const char *name = text_format(arena, "%s%s", stem, ending);
    for (int number = 2; path_is_file(name) || path_is_folder(name); number++)
        name = text_format(arena, "%s-%d%s", stem, number, ending);
    return name;
}

/* ---- The tools ---- */

static size_t index_of(const Ui *ui, const Tool *tool) {
    size_t index = 0;
    while (index + 1 < ui->tools.count && ui->tools.items[index].tool != tool) index++;
    assert(ui->tools.items[index].tool == tool);
    return index;
}

void *tool_state(const Ui *ui, const Tool *tool) {
    return ui->tools.items[index_of(ui, tool)].state;
}

void tools_handle_after(Ui *ui, const Tool *last, const Event *event) {
    for (size_t i = last ? index_of(ui, last) + 1 : 0; i < ui->tools.count; i++)
        if (ui->tools.items[i].tool->handle &&
            ui->tools.items[i].tool->handle(ui, ui->tools.items[i].state, event))
            return;
}

void tools_handle(Ui *ui, const Event *event) {
    tools_handle_after(ui, NULL, event);
}

Motion tools_tick(Ui *ui, float seconds) {
    Motion motion = MOTION_NONE;
    for (size_t i = 0; i < ui->tools.count; i++) {
        Motion own = ui->tools.items[i].tool->tick
                         ? ui->tools.items[i].tool->tick(ui, ui->tools.items[i].state, seconds)
                         : MOTION_NONE;
        if (own != MOTION_NONE && motion != MOTION_SETTLING) motion = own;
    }
    return motion;
}

void tools_draw_under(Ui *ui, const Tool *top, Canvas *canvas) {
    for (size_t i = ui->tools.count; i-- > 0 && ui->tools.items[i].tool != top;) {
        bool is_of_page = ui->tools.items[i].tool->precedence == PRECEDENCE_PAGE;
        if (!ui->tools.items[i].tool->overlay || is_of_page != ui_shows_page(ui)) continue;
        size_t before = canvas->marks.count;
        canvas_clip(canvas, ui->picture);
        ui->tools.items[i].tool->overlay(ui, ui->tools.items[i].state, canvas);
        if (canvas->marks.count == before + 1) canvas->marks.count = before;
    }
}

void tools_draw(Ui *ui, Canvas *canvas) {
    tools_draw_under(ui, NULL, canvas);
}
