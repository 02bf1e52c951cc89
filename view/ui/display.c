#include "view/ui/display.h"

#include "common/clock.h"
#include "formats/png.h"
#include "view/scene/scene_file.h"

static const double rest_seconds = 0.15;     /* without a change, before refining begins */
static const double held_rest_seconds = 0.6; /* the same in the middle of a drag */
static const double shortest_frame_seconds =
    1 / 120.0; /* where the driver does not wait for vsync */

typedef struct Display {
    Screen *window, *picture;
    OverlayPass *overlay_pass;
    Pace pace;

    /* What `picture` holds. */
    TextBuilder drawn_settings;
    int width, height;
    Quality quality;

    double changed_seconds, drawn_seconds;
    int scene_count;
} Display;

static bool start(App *app, Error *error) {
    if (!graphics_start(app->graphics, error)) return false;
    if (app->display) return true;
    app->display = arena_new(app->arena, Display);
    *app->display = (Display){screen_of_window(app->arena), screen_create(app->arena),
                              overlay_pass_create(app->arena, app->graphics->programs),
                              .drawn_settings = {.arena = app->arena}};
    return true;
}

/* Whether the picture that is kept shows something else. Forgets that it did. */
static bool take_change(Display *display, Ui *ui) {
    SCRATCH(scratch);
    const char *settings = scene_file_text(&scratch, &ui->scene->settings);
    bool is_changed = ui->must_repaint || display->width != ui->width ||
                      display->height != ui->height ||
                      !text_equal(settings, display->drawn_settings.text);
    display->drawn_settings.length = 0;
    text_append(&display->drawn_settings, "%s", settings);
    display->width = ui->width;
    display->height = ui->height;
    ui->must_repaint = false;
    return is_changed;
}

/* A window cannot be seen through, so it shows the paper that a transparent figure is meant for. */
static bool draw_picture(App *app, Quality quality, Error *error) {
    Display *display = app->display;
    Ui *ui = app->ui;
    int background = ui->scene->settings.background;
    if (background == BACKGROUND_TRANSPARENT) ui->scene->settings.background = BACKGROUND_LIGHT;
    double began = clock_seconds();
    bool is_drawn =
        picture_draw(ui, display->picture, (Tile){0, 0, ui->width, ui->height}, quality, error);
    screen_wait();
    pace_record(&display->pace, quality, clock_seconds() - began);
    ui->scene->settings.background = background;
    display->quality = quality;
    display->scene_count++;
    return is_drawn;
}

static bool compose(App *app, Screen *screen, Error *error) {
    SCRATCH(scratch);
    Tile whole = {0, 0, app->size.pixels_x, app->size.pixels_y};
    Panel panel = panel_show(&app->panel, app->ui, app->size, &scratch, NULL);
    Overlay overlay = gui_overlay(panel.gui);
    screen_begin(screen, whole.width, whole.height, panel_backdrop(), true);
    screen_copy(app->display->picture, screen);
    return overlay_pass_draw(app->display->overlay_pass, &overlay, whole, error);
}

static double seconds_to_refine(const App *app) {
    const Display *display = app->display;
    if (quality_equal(display->quality, picture_quality(app->ui))) return INFINITY;
    double rest = app_is_dragging(app) ? held_rest_seconds : rest_seconds;
    return display->changed_seconds + rest - clock_seconds();
}

double display_seconds_to_wait(const App *app) {
    if (!app->display || app->is_stale) return 0;
    double wait = fmin(seconds_to_refine(app), panel_message_seconds_left(app->ui));
    if (app->motion != MOTION_NONE)
        wait = fmin(wait, app->display->drawn_seconds + shortest_frame_seconds - clock_seconds());
    return fmax(wait, 0);
}

bool display_draw(App *app, Error *error) {
    if (!start(app, error)) return false;
    Display *display = app->display;
    Quality full = picture_quality(app->ui);
    bool is_drawn = true;
    display->drawn_seconds = clock_seconds();
    if (take_change(display, app->ui)) {
        is_drawn = draw_picture(app, pace_while_moving(&display->pace, full), error);
        display->changed_seconds = clock_seconds();
    } else if (seconds_to_refine(app) <= 0) {
        is_drawn = draw_picture(app, pace_refined(&display->pace, display->quality, full), error);
    }
    if (!is_drawn) ui_complain(app->ui, error); /* the user can still undo what caused it */
    app->is_stale = false;
    return compose(app, display->window, error);
}

bool display_save(App *app, const char *path, Error *error) {
    if (!start(app, error)) return false;
    SCRATCH(scratch);
    Quality full = picture_quality(app->ui);
    bool is_changed = take_change(app->display, app->ui);
    if ((is_changed || !quality_equal(app->display->quality, full)) &&
        !draw_picture(app, full, error))
        return false;
    Screen *screen = screen_create(&scratch);
    if (!compose(app, screen, error)) return false;
    int width = app->size.pixels_x, height = app->size.pixels_y;
    uint8_t *rgba = arena_alloc(&scratch, (size_t)width * height, 4);
    screen_read(screen, rgba, 4 * (size_t)width);
    return png_save(path, (PngPicture){rgba, width, height, PNG_RGB}, error);
}

void display_report(const App *app, TextBuilder *out) {
    text_append(out, "picture %d %d\n", app->ui->width, app->ui->height);
    text_append(out, "scene-drawings %d\n", app->display ? app->display->scene_count : 0);
}
