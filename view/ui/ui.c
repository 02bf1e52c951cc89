#include "view/ui/ui.h"

#include <string.h>

#include "common/file.h"
#include "view/scene/inflated_pick.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts_query.h"
#include "view/scene/volumes/volume_picking.h"
#include "view/ui/tool.h"

static const float shorter_side_points = 720, sheet_side_points = 460;
static const float least_pixels_per_point = 0.7f; /* below this, text cannot be read */

void ui_arrange(Ui *ui, int width, int height) {
    float side_points = ui->is_sheet ? sheet_side_points : shorter_side_points;
    float scale = max_float(min_float(width, height) / side_points, least_pixels_per_point);
    scale *= ui->scene->settings.text_size;
    ui->width = width;
    ui->height = height;
    ui->pixels_per_point = scale;
    ui->picture = ui->stage = (Rect){0, 0, width / scale, height / scale};
    tools_arrange(ui);

    Rect pixels = rect_scaled(ui->stage, scale);
    pixels = (Rect){roundf(pixels.x), roundf(pixels.y), max_float(roundf(pixels.width), 1),
                    max_float(roundf(pixels.height), 1)};
    ui->stage = rect_scaled(pixels, 1 / scale);
    ui->camera = scene_camera(ui->scene, pixels.width, pixels.height);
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

static Pick pick_under(Ui *ui, Point point, bool (*find)(Picker *, Ray, Pick *, Error *)) {
    Pick pick = {.distance = INFINITY};
    Error error;
    if (rect_contains(ui->stage, point) && !find(ui->picker, ui_ray(ui, point), &pick, &error))
        ui_complain(ui, &error);
    return pick;
}

Pick ui_pick_surface(Ui *ui, Point point) {
    return pick_under(ui, point, pick_surface);
}

Pick ui_pick_visible(Ui *ui, Point point) {
    return pick_under(ui, point, pick_visible);
}

AreaChoice ui_pick_area(Ui *ui, Point point) {
    const Scene *scene = ui->scene;
    Pick seen = ui_pick_visible(ui, point);
    AreaChoice area;
    Error error;
    bool is_picked =
        scene->settings.inflate > 0 && seen.is_found
            ? inflated_pick_area(scene, inflated_pick_vertex(scene, seen.point), &area, &error)
            : volumes_pick_area(scene, ui_ray(ui, point), seen.distance, &area, &error);
    if (!is_picked) ui_complain(ui, &error);
    return area;
}

Vec3 ui_pick_source(Ui *ui, Point point) {
    const Scene *scene = ui->scene;
    if (parts_replace_cortex(scene)) {
        PartHit hit = parts_pick(scene->parts, ui_ray(ui, point), false);
        return hit.piece ? hit.source : VEC3_NONE;
    }
    Pick seen = ui_pick_visible(ui, point);
    if (!seen.is_found) return VEC3_NONE;
    return scene->settings.inflate > 0 ? inflated_pick_vertex(scene, seen.point).folded
                                       : seen.point;
}

Rgba ui_rgba(Vec3 color) {
    return (Rgba){lroundf(255 * color.x), lroundf(255 * color.y), lroundf(255 * color.z), 255};
}

Rgba ui_paper(const Ui *ui) {
    return ui_rgba(palette_background(&ui->scene->settings));
}

Rgba ui_ink(const Ui *ui) {
    if (ui->scene->settings.style == STYLE_INK) return (Rgba){0, 0, 0, 255};
    return palette_is_light(&ui->scene->settings) ? (Rgba){28, 30, 34, 255}
                                                  : (Rgba){236, 238, 242, 255};
}

void ui_say(Ui *ui, const char *format, ...) {
    if (ui->has_failed) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(ui->message, sizeof ui->message, format, arguments);
    va_end(arguments);
    ui->message_seconds = ui->seconds;
    ui->is_complaint = false;
}

void ui_complain(Ui *ui, const Error *error) {
    ui_say(ui, "%s", error->message);
    ui->is_complaint = ui->has_failed = true;
}

bool ui_check(Ui *ui, Error *error) {
    if (!ui->has_failed) return true;
    ui->has_failed = false;
    return fail(error, "%s", ui->message);
}

void ui_set(Ui *ui, const char *name, const char *value) {
    Error error;
    if (!options_set(settings_target(&ui->scene->settings), name, value, ui->arena, &error))
        ui_complain(ui, &error);
}

float ui_within_range(const char *setting, float value) {
    const Option *option = options_find(settings_table, setting);
    return clamp_float(value, option->low, option->high);
}

const char *ui_unused_name(const Ui *ui, Arena *arena, const char *ending) {
    const char *bundle = path_name(ui->bundle_path), *dot = strrchr(bundle, '.');
    const char *stem = text_copy(arena, bundle, dot ? (size_t)(dot - bundle) : strlen(bundle));
    const char *name = text_format(arena, "%s%s", stem, ending);
    for (int number = 2; path_is_file(name) || path_is_folder(name); number++)
        name = text_format(arena, "%s-%d%s", stem, number, ending);
    return name;
}
