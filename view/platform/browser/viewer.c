/* The viewer in a browser. The page owns the loop, and calls in for each event and frame. */

#include "common/clock.h"
#include "view/app/display.h"
#include "view/app/scene_file.h"
#include "view/app/script.h"
#include "view/platform/browser/page.h"

/* A page has one viewer, which lasts from one call to the next. */
static struct {
    Arena context, arena;
    Platform platform;
    Graphics graphics;
    ViewCommand command;
    App *app;
    Error error;

    Programs *begun; /* until the next opening */
    bool has_drawn;

    /* The page's own data, which outlasts every closing. */
    Arena own;
    const char *own_name;
    Bytes own_bytes;
} viewer;

/* ---- Opening ---- */

uint8_t *viewer_hold(const char *name, size_t size) {
    uint8_t *room = arena_alloc(&viewer.own, size, 1);
    viewer.own_name = text_format(&viewer.own, "%s", name);
    viewer.own_bytes = (Bytes){room, size};
    return room;
}

bool bundle_open(Arena *arena, const char *path, Bundle **bundle, Error *error) {
    Bytes bytes = viewer.own_bytes;
    bool is_own = bytes.data && text_equal(path, viewer.own_name) && !path_is_file(path);
    return (is_own || file_map(arena, path, &bytes, error)) &&
           bundle_parse(arena, path, bytes, bundle, error);
}

void viewer_begin_shaders(const char *list) {
    if (webgl_open(&viewer.own, &viewer.error)) viewer.begun = programs_begin(&viewer.own, list);
}

/* Making the panel takes a while, so the first picture is shown before it. */
static PanelResult run_panel(Platform *platform, Arena *arena, const PanelRun *run) {
    return viewer.has_drawn ? html_run_panel(platform, arena, run)
                            : (PanelResult){{.arena = arena}};
}

void viewer_close(void) {
    arena_free(&viewer.arena);
    arena_free(&viewer.context);
    viewer.app = NULL;
    viewer.has_drawn = false;
}

bool viewer_open(const char *bundle, const char *scene_or_null) {
    viewer_close();
    Programs *begun = viewer.begun;
    viewer.begun = NULL;
    viewer.platform = (Platform){.arena = &viewer.context,
                                 .open_graphics = begun ? NULL : webgl_open,
                                 .run_panel = run_panel,
                                 .is_page = true};
    viewer.graphics = (Graphics){&viewer.platform};
    Arena *arena = &viewer.arena;
    TextList words = {0};
    if (scene_or_null) list_push(arena, &words, text_format(arena, "--scene=%s", scene_or_null));
    list_push(arena, &words, "--");
    list_push(arena, &words, text_format(arena, "%s", bundle));
    if (!view_command_parse(arena, words, &viewer.command, &viewer.error)) return false;
    if (!app_open(arena, &viewer.graphics, &viewer.command, &viewer.app, &viewer.error)) {
        /* The app takes a bundle that does not open for some other file. This says what is wrong.
         */
        bundle_open(arena, bundle, &(Bundle *){0}, &viewer.error);
        return false;
    }
    viewer.app->panel.is_hidden = true; /* it takes no part of the canvas */
    if (!graphics_start(viewer.app->ui, &viewer.error)) return false;
    programs_take_over(renderer_programs(viewer.app->ui->renderer), begun);
    return true;
}

const char *viewer_error(void) {
    return viewer.error.message;
}

/* ---- Events and frames ---- */

static void handle(Event event) {
    App *app = viewer.app;
    event.seconds = clock_seconds();
    app_advance(app, event.seconds);
    app_handle(app, event);
    app_show_message_from(app, clock_seconds());
}

bool viewer_drop(const char *path) {
    const Arena *before = viewer.app->ui->arena;
    handle((Event){EVENT_DROP, .path = path});
    return viewer.app->ui->arena != before;
}

void viewer_resize(int width, int height, int pixels_x, int pixels_y, float ratio) {
    app_resize(viewer.app, (WindowSize){width, height, pixels_x, pixels_y, ratio});
}

void viewer_event(EventKind kind, int modifiers, float x, float y, int detail, float wheel) {
    Event event = {kind, .modifiers = modifiers, .position = {x, y}, .wheel = wheel};
    if (kind == EVENT_KEY)
        event.key = detail;
    else if (event_is_touch(&event))
        event.touch = detail;
    else
        event.button = detail;
    handle(event);
}

/* A complaint about the first picture ends it, as it ends the window. Later ones are only shown. */
double viewer_draw(void) {
    App *app = viewer.app;
    const double panel_delay_seconds = 0.02;
    bool is_first = !viewer.has_drawn, has_drawn;
    app_advance(app, clock_seconds());
    if (display_seconds_to_wait(app) == 0 && !display_draw(app, &has_drawn, &viewer.error))
        return -1;
    if (!ui_check(app->ui, &viewer.error) && is_first) return -1;
    page_announce(app->ui->message);
    if (!is_first) return display_seconds_to_wait(app);
    glFinish(); /* the still picture stays until this one is whole */
    viewer.has_drawn = app->is_stale = true;
    return panel_delay_seconds;
}

/* ---- Printing ---- */

bool viewer_print_scene(void) {
    SCRATCH(scratch);
    const Ui *ui = viewer.app->ui;
    Settings defaults = settings_default(&scratch);
    const Settings *shown = scene_file_settings(ui->scene, ui->settings);
    TextList usual = text_split(&scratch, scene_file_text(&scratch, &defaults), "\n");
    TextList lines = text_split(&scratch, scene_file_text(&scratch, shown), "\n");
    for (size_t i = 0; i < lines.count; i++)
        if (!texts_contain(usual, lines.items[i])) puts(lines.items[i]);
    return true;
}

bool viewer_run_script(const char *path) {
    Figure figure = {.width = viewer.app->ui->width, .height = viewer.app->ui->height};
    viewer.app->is_stale = true;
    return script_run(viewer.app, (ScriptOptions){path, figure}, &viewer.error);
}

bool viewer_benchmark(int frame_count) {
    viewer.app->is_stale = true;
    return benchmark_run(viewer.app->ui, clamp_int(frame_count, 1, 10000), (Sweep){0},
                         &viewer.error);
}
