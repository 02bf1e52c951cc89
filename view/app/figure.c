#include "view/app/figure.h"

#include <string.h>

#include "common/clock.h"
#include "common/file.h"
#include "common/sorting.h"
#include "formats/png.h"
#include "view/app/pages.h"
#include "view/app/scene_file.h"
#include "view/app/task.h"
#include "view/app/tools.h"
#include "view/layers/labels.h"
#include "view/layers/marks/marks.h"
#include "view/layers/navigation.h"

enum { USUAL_FRAME_COUNT = 36, FILM_WIDTH = 1000 /* of a series' frames */ };

typedef struct {
    uint8_t *rgba;
    int width, height;
} Image;

/* ---- One picture ---- */

/* Fills a place of the image with the arranged picture, and the canvas over it. */
static bool draw_tiles(Ui *ui, const Canvas *canvas, Image image, Tile place, Error *error) {
    return picture_read(ui, (Tile){0, 0, place.width, place.height}, canvas,
                        image.rgba + 4 * ((size_t)place.y * image.width + place.x),
                        4 * (size_t)image.width, error);
}

static bool draw_view(Ui *ui, const char *caption, Image image, Tile place, Error *error) {
    SCRATCH(scratch);
    Canvas canvas = {.arena = &scratch};
    ui_update(ui);
    if (!ui_check(ui, error)) return false;
    ui_arrange(ui, place.width, place.height);
    if (caption) labels_draw_caption(ui, &canvas, caption);
    tools_draw(ui, &canvas);
    return draw_tiles(ui, &canvas, image, place, error);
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
    ui->stage = (Rect){0};
    return *height == 0 || draw_tiles(ui, &canvas, image, foot, error);
}

/* Opposite views stand one over the other, or side by side on an upright page. */
static bool draw_sheet(Ui *ui, Image image, Error *error) {
    Settings *settings = ui->settings;
    if (isnan(settings->zoom)) settings->zoom = 1; /* all six at one scale */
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
    bool is_transparent = ui->scene->plan.medium.is_transparent;
    PngKind kind = figure.is_one_bit ? PNG_ONE_BIT : is_transparent ? PNG_RGBA : PNG_RGB;
    const char *scene = ui_shows_page(ui) ? scene_file_packed(&scratch, ui->settings) : NULL;
    return png_save(
        figure.path,
        (PngPicture){image.rgba, image.width, image.height, kind, figure.dpi, .comment = scene},
        error);
}

static bool is_whole(Sweep sweep) {
    return sweep.setting &&
           (sweep.setting->type == &option_integer || sweep.setting->type == &option_live_extent);
}

static bool is_of_rule(const OptionType *type) {
    return type == &option_live_threshold || type == &option_live_extent;
}

static void apply_sweep(Settings *settings, Sweep sweep, float t) {
    void *value = (char *)settings + sweep.setting->offset;
    float number = sweep.from + t * (sweep.to - sweep.from);
    if (is_of_rule(sweep.setting->type))
        *(Threshold *)value =
            (Threshold){THRESHOLD_VALUE, is_whole(sweep) ? roundf(number) : number};
    else if (is_whole(sweep))
        *(int *)value = (int)lroundf(number);
    else
        *(float *)value = number;
}

bool figure_has_frames(Figure figure) {
    return figure.is_turntable || figure.sweep.setting;
}

static int frame_count_of(Figure figure) {
    if (!figure_has_frames(figure)) return 1;
    return figure.frame_count       ? figure.frame_count
           : is_whole(figure.sweep) ? 1 + (int)fabsf(figure.sweep.to - figure.sweep.from)
                                    : USUAL_FRAME_COUNT;
}

static bool save_frames(Ui *ui, Figure figure, Error *error) {
    Settings *settings = ui->settings;
    if (figure.is_turntable) {
        settings->camera = ui->scene->plan.settings.camera; /* a page's may still be "auto" */
        navigate_hold_zoom(ui, figure.width, figure.height);
    }
    float first_yaw = settings->camera.yaw;
    int count = frame_count_of(figure);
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

static Figure figure_like_window(const Ui *ui, int width) {
    int height = (int)lroundf((float)width * ui->height / ui->width);
    return (Figure){.width = width, .height = clamp_int(height, 1, FIGURE_LARGEST_SIDE)};
}

/* It is drawn from a copy, in which every "auto" keeps the value that it has now. */
bool figure_save(Ui *ui, Figure figure, Error *error) {
    SCRATCH(scratch);
    const char *caption;
    if (figure.is_page)
        return page_save(&scratch, ui, figure.path, figure.is_one_bit, &caption, error);
    if (!graphics_start(ui, error)) return false;
    if (figure.is_sheet && ui_shows_page(ui))
        return fail_usage(error, "--sheet: is a layout of its own; leave out --layout");
    Settings settings = *scene_file_settings(ui->scene, ui->settings);
    if (figure.is_transparent) settings.background = BACKGROUND_TRANSPARENT;
    Ui copy = *ui;
    copy.settings = &settings;
    copy.is_figure = true;
    ui_update(&copy);
    bool is_saved = (figure_has_frames(figure) ? save_frames : save_one)(&copy, figure, error);
    ui_update(ui);
    ui_arrange(ui, ui->width, ui->height);
    return is_saved;
}

/* `name` is the new file's, or that of the new folder of frames. */
static bool save_new(Ui *ui, Figure figure, const char *name, Error *error) {
    task_begin_saving(ui, name, (double)figure.width * figure.height * frame_count_of(figure));
    bool is_saved = (!figure_has_frames(figure) || folder_create(name, error)) &&
                    figure_save(ui, figure, error);
    return task_end_saving(ui, name, is_saved, error);
}

bool figure_save_frames(Ui *ui, const char *folder, const char *setting, int count, Error *error) {
    SCRATCH(scratch);
    Figure figure = figure_like_window(ui, FILM_WIDTH);
    figure.path = path_join(&scratch, folder, "frame.png");
    figure.sweep = (Sweep){options_find(ui->options, setting), 0, (float)(count - 1)};
    return save_new(ui, figure, folder, error);
}

/* ---- Sweeps ---- */

static bool parse_sweep(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)option;
    TextList parts = text_split(arena, text, "=:");
    if (parts.count != 3) return false;
    OptionTarget trial = settings_target(arena, &(Settings){0});
    Sweep sweep = {options_find(trial.table, parts.items[0])};
    for (size_t i = 1; i < 3; i++)
        if (!options_set(trial, parts.items[0], parts.items[i], arena, error)) return false;
    const OptionType *type = sweep.setting->type;
    if ((type != &option_number && type != &option_auto && type != &option_integer &&
         !is_of_rule(type)) ||
        !text_to_floats(parts.items[1], &sweep.from, 1) ||
        !text_to_floats(parts.items[2], &sweep.to, 1))
        return fail_usage(error, "%s is not a number; choose a setting such as inflate or explode",
                          parts.items[0]);
    *(Sweep *)value = sweep;
    return true;
}

const OptionType option_sweep = {parse_sweep, NULL, "SETTING=FROM:TO"};

/* ---- The benchmark ---- */

static bool time_frame(Ui *ui, Screen *screen, float *milliseconds, Error *error) {
    SCRATCH(scratch);
    Tile whole = {0, 0, ui->width, ui->height};
    double start = clock_seconds();
    ui_update(ui);
    ui_arrange(ui, whole.width, whole.height);
    if (!picture_draw(ui, screen, whole, picture_quality(ui), error)) return false;
    Canvas canvas = {.arena = &scratch};
    tools_draw(ui, &canvas);
    if (!painter_draw(ui->graphics->painter, &canvas, ui->pixels_per_point, whole, error))
        return false;
    screen_wait();
    *milliseconds = (float)(1000 * (clock_seconds() - start));
    return ui_check(ui, error);
}

bool benchmark_run(Ui *ui, int frame_count, Sweep sweep, Error *error) {
    if (!graphics_start(ui, error)) return false;
    SCRATCH(scratch);
    Screen *screen = screen_create(&scratch);
    float first, *times = arena_array(&scratch, float, frame_count);
    if (!time_frame(ui, screen, &first, error)) return false;
    for (int frame = 0; frame < frame_count; frame++) {
        ui->settings->camera = ui->scene->plan.settings.camera;
        ui->settings->camera.yaw += 360.0f / frame_count;
        if (sweep.setting) apply_sweep(ui->settings, sweep, frame / max_float(frame_count - 1, 1));
        if (!time_frame(ui, screen, &times[frame], error)) return false;
    }
    floats_sort(times, frame_count);
    printf("%d frames of %dx%d, in ms: first %.2f, fastest %.2f, slowest %.2f, median\n%.2f\n",
           frame_count, ui->width, ui->height, first, times[0], times[frame_count - 1],
           (times[(frame_count - 1) / 2] + times[frame_count / 2]) / 2);
    return true;
}

/* ---- Saving from the window, which overwrites no file ---- */

static const int widths[] = {1000, 2000, 4000, 8000};
enum { USUAL_WIDTH_INDEX = 1, PRINT_DPI = 300 };

typedef struct {
    int width_step; /* from the usual width, among the widths */
    bool is_transparent, is_one_bit;
} FigureState;

static Figure figure_of(const Ui *ui, const FigureState *state, int width) {
    Figure figure = figure_like_window(ui, width);
    figure.dpi = PRINT_DPI;
    figure.is_transparent = state->is_transparent;
    figure.is_one_bit = state->is_one_bit && !ui->scene->plan.medium.has_colors;
    return figure;
}

static void save(Ui *ui, Figure figure, const char *name) {
    if (ui_try(ui, save_new(ui, figure, name, &ui->error)))
        ui_say(ui, "Saved %s, %d × %d", name, figure.width, figure.height);
}

static void save_picture(Ui *ui, const FigureState *state, bool is_sheet) {
    SCRATCH(scratch);
    Figure figure = figure_of(ui, state, widths[USUAL_WIDTH_INDEX + state->width_step]);
    figure.is_sheet = is_sheet;
    if (is_sheet) figure.height = figure.width * 2 / 3;
    figure.path = ui_unused_name(ui, &scratch, is_sheet ? "-views.png" : ".png");
    save(ui, figure, figure.path);
}

static void save_turntable(Ui *ui, const FigureState *state) {
    SCRATCH(scratch);
    const char *folder = ui_unused_name(ui, &scratch, "-turntable");
    Figure figure = figure_of(ui, state, widths[USUAL_WIDTH_INDEX + state->width_step]);
    figure.is_turntable = true;
    figure.path = path_join(&scratch, folder, "frame.png");
    save(ui, figure, folder);
}

static void save_scene(Ui *ui) {
    SCRATCH(scratch);
    const char *path = ui_unused_name(ui, &scratch, ".scene");
    const char *text = scene_file_text(&scratch, scene_file_settings(ui->scene, ui->settings));
    if (ui_try(ui, file_write(path, text, strlen(text), &ui->error))) ui_say(ui, "Saved %s", path);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (event_is_key(event, 'p'))
        save_picture(ui, state, false);
    else if (event_is_shortcut(event, 's'))
        save_scene(ui);
    else
        return false;
    return true;
}

static void show_panel(Ui *ui, void *opaque, Panel *panel) {
    FigureState *state = opaque;
    TextList choices = {0};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        list_push(panel->arena, &choices, text_format(panel->arena, "%d", widths[i]));
    panel->help = "In pixels; lines and text keep their proportions (--size)";
    int index = USUAL_WIDTH_INDEX + state->width_step;
    if (panel_choice_among(panel, "Width", choices, &index))
        state->width_step = index - USUAL_WIDTH_INDEX;
    panel->help = "No background, and dark text, for a white page (--background transparent)";
    panel_switch(panel, "Transparent", &state->is_transparent);
    panel->help = "Pure black and white, for line art (--one-bit)";
    if (!ui->scene->plan.medium.has_colors) panel_switch(panel, "One bit", &state->is_one_bit);
    panel->help = "Into the working folder, named after the bundle (P; Ctrl+S)";
    switch (panel_buttons(panel, "Save picture|Save scene|Save six views|Save turntable")) {
    case 0: save_picture(ui, state, false); break;
    case 1: save_scene(ui); break;
    case 2: save_picture(ui, state, true); break;
    case 3: save_turntable(ui, state); break;
    default: break;
    }
}

static const KeyHelp keys[] = {{"P", "Save a picture"}, {"Ctrl+S", "Save the scene"}, {0}};

const Tool figure_tool = {"figure",         sizeof(FigureState), .shelf = SHELF_PICTURE,
                          .handle = handle, .section = "Figure", .panel = show_panel,
                          .keys = keys};
