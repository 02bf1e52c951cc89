#include "view/platform/loop.h"

#include "common/clock.h"
#include "view/app/display.h"
#include "view/platform/window.h"

typedef struct {
    App *app;
    AppWindow *window;
    TaskWatch *watch;
    const Ui *named; /* in its title */
    Error logged;
} Loop;

static void name_window(Loop *loop) {
    SCRATCH(scratch);
    if (loop->named == loop->app->ui) return;
    loop->named = loop->app->ui;
    window_set_title(loop->window, text_format(&scratch, "%s - Sulcus", loop->named->name));
}

static bool draw_if_due(Loop *loop, Error *error) {
    if (display_seconds_to_wait(loop->app) > 0) return true;
    bool has_drawn;
    if (!display_draw(loop->app, &has_drawn, error)) return false;
    if (has_drawn) window_present(loop->window, loop->app->size.pixels_x, loop->app->size.pixels_y);
    return true;
}

/* Keeps a script to the pace of its own clock: frames are left out while it is behind. */
static bool show_script(void *context, Error *error) {
    const double tolerated_lag_seconds = 0.25;
    Loop *loop = context;
    Ui *ui = loop->app->ui;
    if (clock_seconds() < ui->seconds + tolerated_lag_seconds && !draw_if_due(loop, error))
        return false;
    do {
        SCRATCH(scratch);
        window_wait(loop->window, &scratch, ui->seconds - clock_seconds());
        ui->is_closing |= window_is_closed(loop->window);
    } while (clock_seconds() < ui->seconds && !ui->is_closing);
    return true;
}

/* The window shows it only for a while. */
static void log_complaint(Loop *loop) {
    Error complaint;
    if (ui_check(loop->app->ui, &complaint) || text_equal(complaint.message, loop->logged.message))
        return;
    fprintf(stderr, "warning: %s\n", complaint.message);
    loop->logged = complaint;
}

static void take_events(Loop *loop) {
    SCRATCH(scratch);
    App *app = loop->app;
    EventList events = window_wait(loop->window, &scratch, display_seconds_to_wait(app));
    loop->watch->task.is_moving = display_is_moving(app);
    task_begin(app->ui, TASK_OTHER);
    app_resize(app, window_size(loop->window));
    app_advance(app, clock_seconds());
    for (const Event *event = events.items; event < events.items + events.count; event++)
        if (!event_is_key(event, KEY_ESCAPE) || event->seconds > loop->watch->spent_escape)
            app_handle(app, *event);
    name_window(loop);
    app_show_message_from(app, clock_seconds());
}

/* The preview and then the picture. A complaint about these ends the window. */
static bool draw_first(Loop *loop, Error *error) {
    if (!draw_if_due(loop, error)) return false;
    return draw_if_due(loop, error) && ui_check(loop->app->ui, error);
}

/* The preview is made while the driver is loaded. */
static bool open_window(Loop *loop, int width, int height, Error *error) {
    App *app = loop->app;
    Platform *platform = app->graphics->platform;
    if (!window_start(platform->arena, width ? app_size_for(width, height, 1).width : 0, height,
                      &loop->window, error))
        return false;
    name_window(loop);
    app_resize(app, window_size(loop->window));
    display_prepare(app);
    if (!window_await(platform->arena, loop->window, error)) return false;
    app_resize(app, window_size(loop->window));
    platform->open_graphics = NULL;
    loop->watch = arena_new(platform->arena, TaskWatch);
    *loop->watch = task_watch_make(loop->window, window_tell);
    app->graphics->watch = &loop->watch->watch;
    return true;
}

bool window_loop_run(App *app, int width, int height, ScriptOptions script, Error *error) {
    Loop loop = {app};
    if (!open_window(&loop, width, height, error)) return false;
    loop.watch->task.is_scripted = script.path != NULL;
    if (!draw_first(&loop, error)) return false;
    app_advance(app, clock_seconds());

    script.show = show_script;
    script.context = &loop;
    if (script.path && !(app_await_baking(app, error) && script_run(app, script, error)))
        return false;
    loop.watch->task.is_scripted = false;
    while (!app->ui->is_closing) {
        take_events(&loop);
        if (app->ui->is_closing || window_is_closed(loop.window)) break;
        if (!draw_if_due(&loop, error)) return false;
        log_complaint(&loop);
    }
    return true;
}
