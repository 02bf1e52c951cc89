#include "view/app/display.h"

#include "common/clock.h"
#include "formats/png.h"
#include "view/app/pages.h"
#include "view/app/scene_file.h"
#include "view/app/theme.h"

static const double rest_seconds = 0.15;     /* without a change, before refining begins */
static const double held_rest_seconds = 0.6; /* the same in the middle of a drag */
static const double shortest_frame_seconds = 1 / 60.0;

typedef struct Display {
    Screen *window, *picture;

    Pace pace;

    /* What `picture` holds. */
    TextBuilder description;
    Quality quality;

    /* The refinement that is under way. */
    Quality next_quality;
    int bands_done, band_count;

    double changed_seconds, drawn_seconds;
    int scene_count;
    uint64_t overlay_digest; /* of what the window shows over the picture */
} Display;

static bool start(App *app, Error *error) {
    if (!bundle_check_unchanged(app->ui->scene->bundle, error) || !graphics_start(app->ui, error))
        return false;
    if (app->display) return true;
    app->display = arena_new(app->arena, Display);
    *app->display = (Display){screen_of_window(app->arena), screen_create(app->arena),
                              .description = {.arena = app->arena}};
    return true;
}

/* All that the picture under the overlays depends on. */
static const char *describe_picture(Arena *arena, const Ui *ui) {
    TextBuilder text = {.arena = arena};
    text_append(&text, "%d %d %d %d\n", ui->width, ui->height, ui->camera.width, ui->camera.height);
    if (ui_shows_page(ui)) text_append(&text, "%s", scene_file_text(arena, ui->settings));
    for (const Option *row = ui->options.rows; row < ui->options.rows + ui->options.count; row++)
        if (!row->is_overlay)
            options_print_values((OptionTarget){{row, 1}, &ui->scene->plan.settings}, &text);
    return text.text;
}

/* Whether the picture that is kept shows something else. Forgets that it did. */
static bool take_change(Display *display, Ui *ui) {
    SCRATCH(scratch);
    const char *description = describe_picture(&scratch, ui);
    bool is_changed = ui->must_repaint || !text_equal(description, display->description.text);
    display->description.length = 0;
    text_append(&display->description, "%s", description);
    ui->must_repaint = false;
    return is_changed;
}

/* The next band of the next quality. */
static bool draw_band(App *app, Error *error) {
    Display *display = app->display;
    Ui *ui = app->ui;
    Quality quality = display->next_quality;

    double began = clock_seconds();
    if (ui_shows_page(ui)) {
        display->band_count = 1;
        page_renew(ui, quality);
    }
    bool is_whole = display->band_count == 1;
    bool is_drawn = is_whole ? picture_draw(ui, display->picture,
                                            (Tile){0, 0, ui->width, ui->height}, quality, error)
                             : picture_refine(ui, display->picture, display->bands_done,
                                              display->band_count, quality, error);
    screen_wait();
    if (is_whole) pace_record(&display->pace, quality, clock_seconds() - began);

    if (++display->bands_done == display->band_count) display->quality = quality;
    display->scene_count++;
    return is_drawn;
}

static void schedule(Display *display, Quality quality, int band_count) {
    display->next_quality = quality;
    display->band_count = band_count;
    display->bands_done = 0;
}

/* All that is drawn over the picture. */
typedef struct {
    Canvas marks, panel;
} Overlay;

static Overlay lay_out_overlay(App *app, Arena *arena) {
    Overlay overlay = {{.arena = arena}};
    tools_draw(app->ui, &overlay.marks);
    overlay.panel = panel_show(&app->panel, app->ui, app->size, arena, NULL).canvas;
    return overlay;
}

static bool compose(App *app, const Overlay *overlay, Screen *screen, Error *error) {
    Tile whole = {0, 0, app->size.pixels_x, app->size.pixels_y};
    Color backdrop = {THEME_PANEL.red, THEME_PANEL.green, THEME_PANEL.blue};
    screen_begin(screen, whole.width, whole.height, color_shares(backdrop), true);
    screen_copy(app->display->picture, screen);
    Painter *painter = app->graphics->painter;
    return painter_draw(painter, &overlay->marks, app->ui->pixels_per_point, whole, error) &&
           painter_draw(painter, &overlay->panel, app->size.pixels_per_point, whole, error);
}

static double seconds_to_refine(const App *app) {
    const Display *display = app->display;
    if (quality_equal(display->quality, picture_quality(app->ui))) return INFINITY;
    double rest = app_is_dragging(app) ? held_rest_seconds : rest_seconds;
    return display->changed_seconds + rest - clock_seconds();
}

double display_seconds_to_wait(const App *app) {
    if (!app->display || app->is_stale || app->is_exposed) return 0;
    double wait = fmin(seconds_to_refine(app), panel_message_seconds_left(app->ui));
    if (app->motion != MOTION_NONE)
        wait = fmin(wait, app->display->drawn_seconds + shortest_frame_seconds - clock_seconds());
    return fmax(wait, 0);
}

/* True if it drew. The window goes on after a failure, so that the user can undo its cause. */
static bool renew_picture(App *app) {
    Display *display = app->display;
    Quality full = picture_quality(app->ui);
    bool is_changed = take_change(display, app->ui);
    if (!is_changed && seconds_to_refine(app) > 0) return false;
    if (is_changed) {
        schedule(display, pace_while_moving(&display->pace, full), 1);
    } else if (display->bands_done == display->band_count) {
        Quality next = pace_refined(&display->pace, display->quality, full);
        schedule(display, next, pace_band_count(&display->pace, next));
    }
    ui_try(app->ui, draw_band(app, &app->ui->error));
    if (is_changed) display->changed_seconds = clock_seconds();
    return true;
}

bool display_draw(App *app, bool *has_drawn, Error *error) {
    if (!start(app, error)) return false;
    SCRATCH(scratch);
    Display *display = app->display;
    display->drawn_seconds = clock_seconds();
    bool is_renewed = renew_picture(app);
    Overlay overlay = lay_out_overlay(app, &scratch);
    uint64_t digest = canvas_fingerprint(&overlay.marks, canvas_fingerprint(&overlay.panel, 0));
    *has_drawn = is_renewed || app->is_exposed || digest != display->overlay_digest;
    display->overlay_digest = digest;
    app->is_stale = app->is_exposed = false;
    return !*has_drawn || compose(app, &overlay, display->window, error);
}

bool display_save(App *app, const char *path, Error *error) {
    if (!start(app, error)) return false;
    SCRATCH(scratch);
    Quality full = picture_quality(app->ui);
    if (take_change(app->display, app->ui) || !quality_equal(app->display->quality, full)) {
        schedule(app->display, full, 1);
        if (!draw_band(app, error)) return false;
    }
    Screen *screen = screen_create(&scratch);
    Overlay overlay = lay_out_overlay(app, &scratch);
    app->is_exposed = true;
    if (!compose(app, &overlay, screen, error)) return false;
    int width = app->size.pixels_x, height = app->size.pixels_y;
    uint8_t *rgba = arena_alloc(&scratch, (size_t)width * height, 4);
    screen_read(screen, rgba, 4 * (size_t)width);
    return png_save(path, (PngPicture){rgba, width, height, PNG_RGB}, error);
}

void display_report(App *app, TextBuilder *out) {
    text_append(out, "picture %d %d\n", app->ui->width, app->ui->height);
    text_append(out, "scene-drawings %d\n", app->display ? app->display->scene_count : 0);
}
