#include "view/ui/figure.h"

#include "common/file.h"
#include "formats/png.h"
#include "view/render/renderer.h"
#include "view/ui/picture.h"
#include "view/ui/tool.h"
#include "view/ui/tools/legend_tool.h"

enum { USUAL_FRAME_COUNT = 36 };

typedef struct {
    uint8_t *rgba;
    int width, height;
} Image;

/* ---- One picture ---- */

/* Fills a place of the image with the arranged picture, or with none, and the canvas over it. */
static bool draw_tiles(Ui *ui, bool has_scene, const Canvas *canvas, Image image, Tile place,
                       Error *error) {
    SCRATCH(scratch);
    Screen *screen = screen_create(&scratch);
    Quality quality = picture_quality(ui);
    int limit = renderer_tile_limit(quality.resolution);
    for (int y = 0; y < place.height; y += limit) {
        for (int x = 0; x < place.width; x += limit) {
            Tile tile = {x, y, clamp_int(place.width - x, 1, limit),
                         clamp_int(place.height - y, 1, limit)};
            if (!has_scene)
                picture_clear(ui, screen, tile);
            else if (!picture_draw(ui, screen, tile, quality, error))
                return false;
            if (!painter_draw(ui->graphics->painter, canvas, ui->pixels_per_point, tile, error))
                return false;
            size_t first = (size_t)(place.y + y) * image.width + place.x + x;
            screen_read(screen, image.rgba + 4 * first, 4 * (size_t)image.width);
        }
    }
    return ui_check(ui, error);
}

static bool draw_view(Ui *ui, const char *caption, Image image, Tile place, Error *error) {
    SCRATCH(scratch);
    Canvas canvas = {.arena = &scratch};
    if (!scene_update(ui->scene, error)) return false;
    ui_arrange(ui, place.width, place.height);
    if (caption) legend_draw_caption(ui, &canvas, caption);
    tools_draw(ui, &canvas);
    return draw_tiles(ui, true, &canvas, image, place, error);
}

/* ---- The sheet ---- */

static bool draw_sheet_foot(Ui *ui, Image image, int *height, Error *error) {
    SCRATCH(scratch);
    Canvas canvas = {.arena = &scratch};
    ui_arrange(ui, image.width, image.height);
    legend_draw_strip(ui, &canvas, (Point){0, 0}, ui->picture.width);
    float points = legend_strip_height(ui, ui->picture.width);
    *height = clamp_int(ceilf(points * ui->pixels_per_point), 0, image.height / 2);
    Tile foot = {0, image.height - *height, image.width, *height};
    return *height == 0 || draw_tiles(ui, false, &canvas, image, foot, error);
}

/* Opposite views stand one over the other, or side by side on an upright page. */
static bool draw_sheet(Ui *ui, Image image, Error *error) {
    Settings *settings = &ui->scene->settings;
    int foot = 0;
    if (settings->legend && !draw_sheet_foot(ui, image, &foot, error)) return false;
    bool is_upright = image.height > image.width;
    int columns = is_upright ? 2 : 3, rows = NAMED_VIEW_COUNT / columns,
        height = image.height - foot;
    for (int view = 0; view < NAMED_VIEW_COUNT; view++) {
        int column = is_upright ? view % 2 : view / 2, row = is_upright ? view / 2 : view % 2;
        Tile cell = {image.width * column / columns, height * row / rows};
        cell.width = image.width * (column + 1) / columns - cell.x;
        cell.height = height * (row + 1) / rows - cell.y;
        settings->camera = named_views[view].angles;
        settings->roll = 0;
        ui->is_sheet = true;
        if (!draw_view(ui, named_views[view].name, image, cell, error)) return false;
    }
    return true;
}

/* ---- Files ---- */

static bool save_one(Ui *ui, Figure figure, Error *error) {
    SCRATCH(scratch);
    Image image = {arena_alloc(&scratch, (size_t)figure.width * figure.height, 4), figure.width,
                   figure.height};
    if (!(figure.is_sheet
              ? draw_sheet(ui, image, error)
              : draw_view(ui, NULL, image, (Tile){0, 0, image.width, image.height}, error)))
        return false;
    if (!bundle_check_unchanged(ui->scene->bundle, error)) return false;
    bool is_transparent = ui->scene->settings.background == BACKGROUND_TRANSPARENT;
    PngKind kind = figure.is_one_bit ? PNG_ONE_BIT : is_transparent ? PNG_RGBA : PNG_RGB;
    return png_save(figure.path,
                    (PngPicture){image.rgba, image.width, image.height, kind, figure.dpi}, error);
}

static bool is_whole(Sweep sweep) {
    return sweep.setting && sweep.setting->type == &option_integer;
}

static void apply_sweep(Settings *settings, Sweep sweep, float t) {
    void *value = (char *)settings + sweep.setting->offset;
    float number = sweep.from + t * (sweep.to - sweep.from);
    if (is_whole(sweep))
        *(int *)value = (int)lroundf(number);
    else
        *(float *)value = number;
}

static bool save_frames(Ui *ui, Figure figure, Error *error) {
    Settings *settings = &ui->scene->settings;
    float first_yaw = settings->camera.yaw;
    int count = figure.frame_count       ? figure.frame_count
                : is_whole(figure.sweep) ? 1 + (int)fabsf(figure.sweep.to - figure.sweep.from)
                                         : USUAL_FRAME_COUNT;
    for (int number = 0; number < count; number++) {
        SCRATCH(scratch);
        if (figure.is_turntable) settings->camera.yaw = first_yaw + 360.0f * number / count;
        if (figure.sweep.setting)
            apply_sweep(settings, figure.sweep, number / max_float(count - 1, 1));
        Figure frame = figure;
        const char *stem = path_without_extension(&scratch, figure.path, ".png");
        frame.path = text_format(&scratch, "%s-%04d.png", stem, number);
        if (!save_one(ui, frame, error)) return false;
    }
    return true;
}

Figure figure_like_window(const Ui *ui, int width) {
    int height = (int)lroundf((float)width * ui->height / ui->width);
    return (Figure){.width = width, .height = clamp_int(height, 1, FIGURE_LARGEST_SIDE)};
}

bool figure_save(Ui *ui, Figure figure, Error *error) {
    if (!graphics_start(ui->graphics, error)) return false;
    Settings settings = ui->scene->settings;
    int width = ui->width, height = ui->height;
    ui->is_figure = true;
    bool is_saved =
        (figure.is_turntable || figure.sweep.setting ? save_frames : save_one)(ui, figure, error);
    ui->is_figure = ui->is_sheet = false;
    ui->scene->settings = settings;
    is_saved = scene_update(ui->scene, is_saved ? error : &(Error){0}) && is_saved;
    ui_arrange(ui, width, height);
    return is_saved;
}

/* ---- Sweeps ---- */

static bool parse_sweep(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)option;
    TextList parts = text_split(arena, text, "=:");
    if (parts.count != 3) return false;
    Sweep sweep = {options_find(settings_table, parts.items[0])};
    Settings trial = {0};
    for (size_t i = 1; i < 3; i++)
        if (!options_set(settings_target(&trial), parts.items[0], parts.items[i], arena, error))
            return false;
    const OptionType *type = sweep.setting->type;
    if ((type != &option_number && type != &option_auto && type != &option_integer) ||
        !text_to_floats(parts.items[1], &sweep.from, 1) ||
        !text_to_floats(parts.items[2], &sweep.to, 1))
        return fail_usage(error, "%s is not a number; choose a setting such as inflate or explode",
                          parts.items[0]);
    *(Sweep *)value = sweep;
    return true;
}

const OptionType option_sweep = {parse_sweep, NULL, "SETTING=FROM:TO"};
