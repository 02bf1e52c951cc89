#include "view/ui/picture.h"

#include "view/render/program.h"
#include "view/render/renderer.h"
#include "view/scene/palette.h"

bool graphics_start(Graphics *graphics, Error *error) {
    Platform *platform = graphics->platform;
    if (graphics->painter) return true;
    if (platform->open_graphics && !platform->open_graphics(platform->arena, error)) return false;
    gpu_start();
    graphics->painter = painter_create(platform->arena);
    return true;
}

Quality picture_quality(const Ui *ui) {
    Shot shot = renderer_shot(&ui->scene->settings, ui->width, ui->height);
    return (Quality){shot.resolution, shot.is_drag};
}

/* The stage's share of the tile, in pieces that the renderer can hold. The screen starts at the
 * tile's left, and ends above the picture's row `screen_bottom`. */
static bool draw_stage(Ui *ui, const Screen *screen, Tile tile, int screen_bottom, Quality quality,
                       Error *error) {
    Shot shot = {ui->camera.width, ui->camera.height, .resolution = quality.resolution,
                 .is_drag = quality.is_drag};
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

void picture_clear(const Ui *ui, Screen *screen, Tile tile) {
    const Settings *settings = &ui->scene->settings;
    screen_begin(screen, tile.width, tile.height, palette_background(settings),
                 settings->background != BACKGROUND_TRANSPARENT);
}

bool picture_draw(Ui *ui, Screen *screen, Tile tile, Quality quality, Error *error) {
    if (!ui->renderer) ui->renderer = renderer_create(ui->arena, ui->scene);
    picture_clear(ui, screen, tile);
    if (!draw_stage(ui, screen, tile, tile.y + tile.height, quality, error)) return false;
    screen_bind(screen);
    return true;
}

bool picture_refine(Ui *ui, Screen *screen, int band, int band_count, Quality quality,
                    Error *error) {
    int top = ui->height * band / band_count, bottom = ui->height * (band + 1) / band_count;
    return draw_stage(ui, screen, (Tile){0, top, ui->width, bottom - top}, ui->height, quality,
                      error);
}
