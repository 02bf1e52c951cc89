#include "view/app/picture.h"

bool graphics_start(Ui *ui, Error *error) {
    Platform *platform = ui->graphics->platform;
    if (!ui->graphics->painter) {
        if (platform->open_graphics && !platform->open_graphics(platform->arena, error))
            return false;
        gpu_start();
        ui->graphics->painter = painter_create(platform->arena);
    }
    if (!ui->renderer) ui->renderer = scene_renderer(ui->scene, ui->graphics->watch);
    return true;
}

/* A window cannot be seen through, so it shows the paper that a transparent figure is meant for. */
static bool is_transparent(const Ui *ui) {
    return ui->is_figure && ui->scene->plan.medium.is_transparent;
}

Quality picture_quality(const Ui *ui) {
    Shot shot = renderer_shot(&ui->scene->plan, ui->camera.width, ui->camera.height);
    return (Quality){shot.resolution, shot.is_drag};
}

/* The stage's share of the tile, in pieces that the renderer can hold. The screen starts at the
 * tile's left, and ends above the picture's row `screen_bottom`. */
static bool draw_stage(Ui *ui, const Screen *screen, Tile tile, int screen_bottom, Quality quality,
                       Error *error) {
    if (ui_shows_page(ui) || ui->stage.width == 0) return true;
    Shot shot = {ui->camera.width, ui->camera.height, .resolution = quality.resolution,
                 .is_drag = quality.is_drag, .is_transparent = is_transparent(ui)};
    tile.x -= (int)lroundf(ui->stage.x * ui->pixels_per_point);
    int stage_top = (int)lroundf(ui->stage.y * ui->pixels_per_point);
    tile.y -= stage_top;
    int right = clamp_int(tile.x + tile.width, 0, shot.width);
    int bottom = clamp_int(tile.y + tile.height, 0, shot.height);
    int limit = renderer_tile_limit(quality.resolution);
    for (int y = clamp_int(tile.y, 0, bottom); y < bottom; y += limit) {
        for (int x = clamp_int(tile.x, 0, right); x < right; x += limit) {
            shot.tile.x = x;
            shot.tile.y = y;
            shot.tile.width = clamp_int(right - x, 1, limit);
            shot.tile.height = clamp_int(bottom - y, 1, limit);
            if (!renderer_draw(ui->renderer, shot, error)) return false;
            screen_bind(screen);
            int above_bottom = screen_bottom - stage_top - y - shot.tile.height;
            if (!renderer_present(ui->renderer, x - tile.x, above_bottom, error)) return false;
        }
    }
    return true;
}

static void picture_clear(const Ui *ui, Screen *screen, Tile tile) {
    screen_begin(screen, tile.width, tile.height, ui->scene->plan.medium.paper,
                 !is_transparent(ui));
}

bool picture_draw(Ui *ui, Screen *screen, Tile tile, Quality quality, Error *error) {
    picture_clear(ui, screen, tile);
    if (!draw_stage(ui, screen, tile, tile.y + tile.height, quality, error)) return false;
    screen_bind(screen);
    return true;
}

bool picture_read(Ui *ui, Tile part, const Canvas *canvas, uint8_t *rgba, size_t row_size,
                  Error *error) {
    SCRATCH(scratch);
    Screen *screen = screen_create(&scratch);
    Quality quality = picture_quality(ui);
    int limit = renderer_tile_limit(quality.resolution);
    for (int y = 0; y < part.height; y += limit) {
        for (int x = 0; x < part.width; x += limit) {
            Tile tile = {part.x + x, part.y + y, clamp_int(part.width - x, 1, limit),
                         clamp_int(part.height - y, 1, limit)};
            if (!picture_draw(ui, screen, tile, quality, error) ||
                !painter_draw(ui->graphics->painter, canvas, ui->pixels_per_point, tile, error))
                return false;
            screen_read(screen, rgba + (size_t)y * row_size + 4 * (size_t)x, row_size);
            if (!watch_count_read(ui->graphics->watch, tile.width, tile.height, error))
                return false;
        }
    }
    return ui_check(ui, error);
}

bool picture_refine(Ui *ui, Screen *screen, int band, int band_count, Quality quality,
                    Error *error) {
    int top = ui->height * band / band_count, bottom = ui->height * (band + 1) / band_count;
    return draw_stage(ui, screen, (Tile){0, top, ui->width, bottom - top}, ui->height, quality,
                      error);
}

/* ---- The pace ---- */

/* A frame's time is taken to be its work times a rate, and the rate is the median of the latest
 * frames', so that one slow frame (a shader being compiled) changes nothing. */

static const float moving_budget_seconds = 1 / 20.0f;
static const float slow_refinement_seconds = 0.4f, band_seconds = 0.2f;
enum { MOST_BANDS = 8 }; /* each draws a margin and some triangles twice */

/* From the best down. Coarser meshes go before pixels do, since they are noticed less. */
static const Quality ladder[] = {{1, false}, {1, true}, {0.7f, true}, {0.5f, true}, {0.4f, true}};

/* The triangles, which do not depend on the resolution, and the samples. */
static float work_of(Quality quality) {
    float samples = quality.resolution * quality.resolution;
    return quality.is_drag ? 0.12f + 0.7f * samples : 0.4f + samples;
}

void pace_record(Pace *pace, Quality quality, float seconds) {
    float rate = seconds / work_of(quality);
    for (int i = 0; i < PACE_MEMORY; i++)
        if (pace->frame_count == 0 || i == pace->frame_count % PACE_MEMORY)
            pace->seconds_per_work[i] = rate;
    pace->frame_count++;
}

static float expected_seconds(const Pace *pace, Quality quality) {
    const float *rate = pace->seconds_per_work;
    float median = clamp_float(rate[0], min_float(rate[1], rate[2]), max_float(rate[1], rate[2]));
    return median * work_of(quality);
}

Quality pace_while_moving(const Pace *pace, Quality full) {
    Quality quality = full;
    for (size_t i = 0; i < COUNT_OF(ladder); i++) {
        bool is_too_slow =
            pace->frame_count ? expected_seconds(pace, quality) > moving_budget_seconds : i == 0;
        if (is_too_slow && work_of(ladder[i]) < work_of(quality)) quality = ladder[i];
    }
    return quality;
}

Quality pace_refined(const Pace *pace, Quality drawn, Quality full) {
    bool has_step_between =
        work_of(drawn) < work_of(ladder[0]) && work_of(ladder[0]) < work_of(full);
    return has_step_between && expected_seconds(pace, full) > slow_refinement_seconds ? ladder[0]
                                                                                      : full;
}

int pace_band_count(const Pace *pace, Quality quality) {
    return (int)clamp_float(ceilf(expected_seconds(pace, quality) / band_seconds), 1, MOST_BANDS);
}
