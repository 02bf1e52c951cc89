#include "view/app/display.h"

#include "common/clock.h"
#include "formats/png.h"
#include "view/app/pages.h"
#include "view/app/preview.h"
#include "view/app/scene_file.h"
#include "view/app/task.h"
#include "view/app/theme.h"

static const double rest_seconds = 0.15;     /* without a change, before refining begins */
static const double held_rest_seconds = 0.6; /* the same in the middle of a drag */
static const double still_seconds = 0.05;    /* without an event, before it goes on */
static const double shortest_frame_seconds = 1 / 60.0;

typedef enum { HOLDS_NOTHING, HOLDS_PREVIEW, HOLDS_SCENE } Holding;

typedef struct Display {
    Screen *window, *picture;

    Pace pace;

    Arena preview_arena;
    Bitmap preview; /* that has been made ahead, and not yet drawn */

    /* What `picture` holds of the open bundle. */
    Holding holding;
    TextBuilder description;
    Quality quality;
    Settings settings; /* to go back to, with `held`, if the next frame is stopped */
    HeldView held;
    bool is_halted; /* the first frame was stopped, so the preview stays */

    /* The refinement that is under way. */
    Quality next_quality;
    int bands_done, band_count;

    double changed_seconds, drawn_seconds, disturbed_seconds;
    int scene_count;
    uint64_t overlay_digest; /* of what the window shows over the picture */
} Display;

static Display *display_of(App *app) {
    if (app->display) return app->display;
    app->display = arena_new(app->arena, Display);
    app->display->description.arena = app->arena;
    arena_adopt(app->arena, &app->display->preview_arena);
    return app->display;
}

static bool start(App *app, Error *error) {
    if (!bundle_check_unchanged(app->ui->scene->bundle, error) || !graphics_start(app->ui, error))
        return false;
    Display *display = display_of(app);
    if (display->picture) return true;
    display->window = (app->graphics->watch ? screen_create : screen_of_window)(app->arena);
    display->picture = screen_create(app->arena);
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

/* The next band of the next quality. One that refines draws over the picture, which stays whole if
 * it is stopped. */
static bool draw_band(App *app, bool is_refining, Error *error) {
    Display *display = app->display;
    Ui *ui = app->ui;
    Quality quality = display->next_quality;

    double began = clock_seconds();
    if (ui_shows_page(ui)) {
        display->band_count = 1;
        page_renew(ui, quality);
    }
    bool is_drawn = is_refining ? picture_refine(ui, display->picture, display->bands_done,
                                                 display->band_count, quality, error)
                                : picture_draw(ui, display->picture,
                                               (Tile){0, 0, ui->width, ui->height}, quality, error);
    if (task_is_stopped(ui)) return true;
    screen_wait();
    if (display->band_count == 1) pace_record(&display->pace, quality, clock_seconds() - began);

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
    if (app->display->holding == HOLDS_PREVIEW)
        preview_mark(app->ui, app->display->is_halted, &overlay.marks);
    else
        tools_draw(app->ui, &overlay.marks);
    overlay.panel = panel_show(&app->panel, app->ui, app->size, arena).canvas;
    return overlay;
}

static bool compose(App *app, const Overlay *overlay, Screen *screen, Error *error) {
    Tile whole = {0, 0, app->size.pixels_x, app->size.pixels_y};
    Color backdrop = {THEME_PANEL.red, THEME_PANEL.green, THEME_PANEL.blue};
    screen_begin(screen, whole.width, whole.height, color_shares(backdrop), true);
    screen_copy(app->display->picture, screen);
    screen_bind(screen);
    Painter *painter = app->graphics->painter;
    return painter_draw(painter, &overlay->marks, app->ui->pixels_per_point, whole, error) &&
           painter_draw(painter, &overlay->panel, app->size.pixels_per_point, whole, error);
}

static double seconds_to_refine(const App *app) {
    const Display *display = app->display;
    if (display->holding != HOLDS_SCENE) return display->is_halted ? INFINITY : 0;
    if (quality_equal(display->quality, picture_quality(app->ui))) return INFINITY;
    double rest = app_is_dragging(app) ? held_rest_seconds : rest_seconds;
    return fmax(display->changed_seconds + rest, display->disturbed_seconds + still_seconds) -
           clock_seconds();
}

double display_seconds_to_wait(const App *app) {
    if (!app->display || app->is_stale || app->is_exposed) return 0;
    double wait = fmin(seconds_to_refine(app), panel_message_seconds_left(app->ui));
    if (app->motion != MOTION_NONE)
        wait = fmin(wait, app->display->drawn_seconds + shortest_frame_seconds - clock_seconds());
    return fmax(wait, 0);
}

bool display_is_moving(const App *app) {
    return app_is_dragging(app) ||
           (app->display && clock_seconds() < app->display->changed_seconds + rest_seconds);
}

void display_forget(App *app) {
    if (!app->display) return;
    app->display->holding = HOLDS_NOTHING;
    display_resume(app);
}

void display_resume(App *app) {
    if (app->display) app->display->is_halted = false;
}

void display_prepare(App *app) {
    Display *display = display_of(app);
    Ui *ui = app->ui;
    if (display->preview.width != ui->camera.width || display->preview.height != ui->camera.height)
        ui_try(ui, preview_make(&display->preview_arena, ui, &display->preview, &ui->error));
}

static void draw_preview(App *app) {
    Display *display = app->display;
    display_prepare(app);
    preview_draw(app->ui, display->preview, display->picture);
    display->holding = HOLDS_PREVIEW;
    display->preview = (Bitmap){0};
    arena_free(&display->preview_arena);
}

typedef enum { PICTURE_KEPT, PICTURE_RENEWED, PICTURE_STOPPED } Renewal;

static void note_scene(Display *display, const Ui *ui) {
    display->holding = HOLDS_SCENE;
    display->settings = *ui->settings;
    display->held = ui->held;
    display->changed_seconds = clock_seconds();
}

/* What was asked for is taken back, or else it would only be started again. */
static void give_up_change(App *app) {
    Display *display = app->display;
    Ui *ui = app->ui;
    ui->must_repaint = true;
    display->is_halted = display->holding != HOLDS_SCENE;
    if (display->is_halted) return;
    ui_restore(ui, &display->settings, display->held);
    app_resize(app, app->size);
    ui_say(ui, "Stopped drawing, and took the change back");
}

static Renewal draw_change(App *app) {
    Display *display = app->display;
    Ui *ui = app->ui;
    schedule(display, pace_while_moving(&display->pace, picture_quality(ui)), 1);
    task_begin(ui, TASK_FRAME);
    ui_try(ui, draw_band(app, false, &ui->error));
    if (!task_end(ui)) {
        give_up_change(app);
        return PICTURE_STOPPED;
    }
    note_scene(display, ui);
    return PICTURE_RENEWED;
}

static Renewal refine(App *app) {
    Display *display = app->display;
    Ui *ui = app->ui;
    if (display->bands_done == display->band_count) {
        Quality next = pace_refined(&display->pace, display->quality, picture_quality(ui));
        schedule(display, next, pace_band_count(&display->pace, next));
    }
    task_begin(ui, TASK_REFINING);
    ui_try(ui, draw_band(app, true, &ui->error));
    return task_end(ui) ? PICTURE_RENEWED : PICTURE_STOPPED;
}

/* The window goes on after a failure, so that the user can undo its cause. */
static Renewal renew_picture(App *app) {
    Display *display = app->display;
    Ui *ui = app->ui;
    bool is_changed = take_change(display, ui);
    bool is_new = display->holding == HOLDS_NOTHING && app->graphics->watch && *ui->bundle_path;
    if (is_new || (display->is_halted && is_changed)) {
        draw_preview(app);
        return PICTURE_RENEWED;
    }
    if (!is_changed && seconds_to_refine(app) > 0) return PICTURE_KEPT;
    return is_changed || display->holding != HOLDS_SCENE ? draw_change(app) : refine(app);
}

bool display_draw(App *app, bool *has_drawn, Error *error) {
    if (!start(app, error)) return false;
    SCRATCH(scratch);
    Display *display = app->display;
    display->drawn_seconds = clock_seconds();
    if (app->is_stale) display->disturbed_seconds = display->drawn_seconds;
    Renewal renewal = renew_picture(app);
    app->is_stale = renewal == PICTURE_STOPPED;
    *has_drawn = false;
    if (renewal == PICTURE_STOPPED) return true;

    Overlay overlay = lay_out_overlay(app, &scratch);
    uint64_t digest = canvas_fingerprint(&overlay.marks, canvas_fingerprint(&overlay.panel, 0));
    *has_drawn = renewal == PICTURE_RENEWED || app->is_exposed || digest != display->overlay_digest;
    display->overlay_digest = digest;
    app->is_exposed = false;
    return !*has_drawn || compose(app, &overlay, display->window, error);
}

bool display_save(App *app, const char *path, Error *error) {
    if (!start(app, error)) return false;
    SCRATCH(scratch);
    Quality full = picture_quality(app->ui);
    if (take_change(app->display, app->ui) || app->display->holding != HOLDS_SCENE ||
        !quality_equal(app->display->quality, full)) {
        schedule(app->display, full, 1);
        if (!draw_band(app, false, error)) return false;
        note_scene(app->display, app->ui);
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
