#include "view/app/app.h"

#include "view/app/display.h"
#include "view/app/figure.h"
#include "view/app/opening.h"
#include "view/app/pages.h"
#include "view/app/scene_file.h"
#include "view/app/theme.h"
#include "view/app/tools.h"
#include "view/app/undo.h"
#include "view/layers/navigation.h"

static const float click_slop = 4; /* in the window's units */
static const double double_click_seconds = 0.35;

/* ---- Bundles ---- */

/* Within one shelf of the panel, their sections stand in this order. */
static const Tool *const app_tools[] = {
    &glide_tool,   &camera_tool, &cut_tool,     &ink_tool,        &gesture_tool, &page_tool,
    &picture_tool, &figure_tool, &opening_tool, &essentials_tool, &undo_tool,    NULL};

/* The open bundle stays if the new one cannot be opened. */
static bool open_bundle(App *app, const char *path, const Settings *settings, Error *error) {
    Arena *arena = arena_new(app->arena, Arena);
    arena_adopt(app->arena, arena);
    Ui *ui;
    if (!ui_open(arena, path, settings, app_tools, &ui, error)) {
        arena_free(arena);
        return false;
    }
    ui->graphics = app->graphics;
    ui->save_frames = figure_save_frames;
    ui->seconds = app->ui ? app->ui->seconds : 0;
    if (!app->ui || !*app->ui->bundle_path) app->panel = panel_state(app->arena, ui);
    if (app->ui) arena_free(app->ui->arena);
    app->ui = ui;
    display_forget(app);
    return true;
}

/* The command line's settings are for what it names, and not for what is dropped later. */
static bool open_with_settings(App *app, const char *path, Error *error) {
    Settings settings = settings_default(app->arena);
    if (app->ui) settings.background = app->ui->settings->background;
    return (!app->command ||
            view_command_settings(app->arena, app->command, path, &settings, error)) &&
           open_bundle(app, path, &settings, error);
}

bool app_open(Arena *arena, Graphics *graphics, const ViewCommand *command, App **opened,
              Error *error) {
    App *app = *opened = arena_new(arena, App);
    *app = (App){arena, graphics, .command = command};
    TextList files = command->files;
    if (files.count == 1 && opening_kind_of(files.items[0]) != FILE_INPUT)
        return open_with_settings(app, files.items[0], error);
    Settings settings = settings_default(arena);
    settings.legend = false;
    app->motion = files.count ? MOTION_ENDLESS : MOTION_NONE;
    return open_bundle(app, NULL, &settings, error) &&
           (!files.count || opening_start(app->ui, graphics->platform, files, error));
}

/* As "name value" lines. */
static TextList setting_lines(Arena *arena, const Ui *ui, Settings settings) {
    TextBuilder text = {.arena = arena};
    options_print_values((OptionTarget){ui->options, &settings}, &text);
    return text_split(arena, text.text, "\n");
}

/* Of those, what the user has changed and would suit another map too. */
static void keep_view(Ui *ui, TextList earlier) {
    SCRATCH(scratch);
    TextList of_maps = text_split(&scratch, "map area threshold extent signs volume layout", " ");
    TextList plain = setting_lines(&scratch, ui, settings_default(&scratch));
    for (size_t n = 0; n < earlier.count; n++) {
        if (texts_contain(plain, earlier.items[n])) continue;
        char *value = text_format(&scratch, "%s", earlier.items[n]);
        const char *setting = scene_file_first_word(&value);
        if (!texts_contain(of_maps, setting)) ui_set(ui, setting, value);
    }
}

static bool open_baked(App *app, bool waits, Error *error) {
    SCRATCH(scratch);
    Opened opened;
    if (!opening_poll(app->ui, waits, &opened, error)) return false;
    if (!opened.bundle) return true;
    const char *name = text_format(&scratch, "%s", opened.name);
    size_t earlier_maps = app->ui->scene->content->map_count,
           earlier_bakes = bundle_count(app->ui->scene->bundle, "/provenance");
    TextList earlier_settings = {0};
    if (*app->ui->bundle_path)
        earlier_settings = setting_lines(&scratch, app->ui, *app->ui->settings);
    if (!open_with_settings(app, opened.bundle, error)) return false;
    Ui *ui = app->ui; /* the new one; `error` may have gone with the old */
    ui->name = text_format(ui->arena, "%s", name);
    bool was_added_to = bundle_count(ui->scene->bundle, "/provenance") > earlier_bakes &&
                        !ui->scene->subject->is_template;
    if (was_added_to) keep_view(ui, earlier_settings);
    if (was_added_to && earlier_maps && ui->scene->content->map_count > earlier_maps)
        ui_set(ui, "map", text_format(&scratch, "%zu", earlier_maps));
    ui_try(ui, opening_show_assumptions(ui, &ui->error));
    return true;
}

static bool open_dropped(App *app, const char *path, Error *error) {
    FileKind kind = opening_kind_of(path);
    if (kind != FILE_SCENE && *app->ui->bundle_path) app->command = NULL;
    if (kind == FILE_BUNDLE) return open_with_settings(app, path, error);
    if (kind == FILE_INPUT)
        return opening_start(app->ui, app->graphics->platform, (TextList){&path, 1}, error);
    Settings settings = settings_default(app->arena);
    settings.background = app->ui->settings->background;
    settings.mni = &app->ui->scene->subject->mni;
    settings.layout.other_bundles = app->ui->settings->layout.other_bundles;
    if (!scene_file_read(app->ui->arena, path, &settings, error)) return false;
    ui_restore(app->ui, &settings, NO_HELD_VIEW);
    app->ui->scene->moves_smoothly = false; /* unlike a step of undo, it appears at once */
    return true;
}

/* ---- Layout ---- */

WindowSize app_size_for(int width, int height, float pixels_per_unit) {
    width += PANEL_WIDTH;
    return (WindowSize){width, height, (int)lroundf(width * pixels_per_unit),
                        (int)lroundf(height * pixels_per_unit), pixels_per_unit};
}

/* Brings the scene and the layout in line with the settings. */
static void app_update(App *app) {
    Ui *ui = app->ui;
    ui_update(ui);
    int panel = app->panel.is_hidden ? 0 : (int)lroundf(PANEL_WIDTH * app->size.pixels_per_point);
    ui->desktop_scale = app->size.pixels_per_point;
    ui->units_per_pixel = (float)app->size.width / app->size.pixels_x;
    ui_arrange(ui, clamp_int(app->size.pixels_x - panel, 1, INT32_MAX), app->size.pixels_y);
}

void app_resize(App *app, WindowSize size) {
    bool is_minimized = size.width < 1 || size.height < 1 || size.pixels_x < 1 || size.pixels_y < 1;
    if (is_minimized) return;
    app->is_exposed |= size.pixels_x != app->size.pixels_x || size.pixels_y != app->size.pixels_y;
    app->size = size;
    app_update(app);
}

/* ---- Time ---- */

static void tick(App *app, float seconds) {
    if (!open_baked(app, false, &app->ui->error)) ui_try(app->ui, false);
    Motion motion = tools_tick(app->ui, seconds);
    app->is_stale |= motion != app->motion;
    app->motion = motion;
    app_update(app);
}

bool app_await_baking(App *app, Error *error) {
    if (!open_baked(app, true, error)) return false;
    tick(app, 0);
    return true;
}

void app_advance(App *app, double now_seconds) {
    double passed = now_seconds - app->ui->seconds;
    if (passed <= 0) return;
    app->ui->seconds = now_seconds;
    app->is_stale |= panel_forget_message(app->ui);
    if (app->motion != MOTION_NONE) tick(app, passed);
}

void app_show_message_from(App *app, double now_seconds) {
    if (app->ui->message_seconds == app->ui->seconds) app->ui->message_seconds = now_seconds;
}

/* ---- Events ---- */

static Point in_pixels(const App *app, Point point) {
    return (Point){point.x * app->size.pixels_x / app->size.width,
                   point.y * app->size.pixels_y / app->size.height};
}

static Point in_points(const App *app, Point point) {
    return point_scale(in_pixels(app, point), 1 / app->ui->pixels_per_point);
}

static bool is_of_pointer(const Event *event) {
    return event->kind <= EVENT_WHEEL;
}

/* Says which button a move drags. A drag begins once the pointer has left the slop of a click, and
 * then makes up for that distance. */
static void follow_pointer(App *app, Event *event) {
    Point before = app->pointer;
    if (event->kind != EVENT_LEAVE) app->pointer = event->position;
    if (event->kind == EVENT_PRESS) {
        app->press = event->position;
        app->has_dragged = false;
    }
    if (event->kind == EVENT_PRESS || event->kind == EVENT_RELEASE)
        app->is_held[event->button] = event->kind == EVENT_PRESS;
    if (event->kind != EVENT_MOVE) return;

    if (app_is_dragging(app) && !app->has_dragged) {
        app->has_dragged = point_distance(app->press, event->position) > click_slop;
        before = app->press;
    }
    event->is_dragging = app_is_dragging(app) && app->has_dragged;
    for (int button = BUTTON_COUNT - 1; button >= 0; button--)
        if (app->is_held[button]) event->button = button;
    event->motion = in_points(app, point_sub(event->position, before));
}

static Event click_of(App *app, Event release) {
    Event click = release, *last = &app->last_click;
    bool repeats = last->click_count == 1 && last->button == click.button &&
                   click.seconds - last->seconds < double_click_seconds &&
                   point_distance(last->position, click.position) <= click_slop;
    click.kind = EVENT_CLICK;
    click.click_count = repeats ? 2 : 1;
    return *last = click;
}

static void offer_to_tools(App *app, Event event) {
    Ui *ui = app->ui;
    event.position = in_points(app, event.position);
    if (is_of_pointer(&event)) {
        ui->pointer = event.position;
        ui->is_dragging = app_is_dragging(app) && app->has_dragged;
        ui->has_pointer = event.kind != EVENT_LEAVE && rect_contains(ui->picture, event.position);
    }
    if (event.kind == EVENT_PRESS) ui->last_press = event.position;
    tools_handle(ui, &event);
}

static void dispatch(App *app, Event event) {
    if (is_of_pointer(&event)) follow_pointer(app, &event);
    Event for_panel = event;
    for_panel.position = in_pixels(app, event.position);
    if (panel_handle(&app->panel, app->ui, app->size, &for_panel)) {
        app->ui->has_pointer &= !is_of_pointer(&event);
        return;
    }
    offer_to_tools(app, event);
    if (event.kind == EVENT_RELEASE && !app->has_dragged) offer_to_tools(app, click_of(app, event));
}

static void dispatch_touch(App *app, Event event) {
    bool is_on_panel = in_pixels(app, event.position).x >= app->ui->width;
    if (event.kind == EVENT_TOUCH_DOWN && is_on_panel && !app->is_touching_panel) {
        app->is_touching_panel = true;
        app->panel_touch = event.touch;
    }
    if (!app->is_touching_panel || event.touch != app->panel_touch) {
        offer_to_tools(app, event);
        return;
    }
    if (event.kind != EVENT_TOUCH_UP)
        dispatch(app, (Event){EVENT_MOVE, event.seconds, .position = event.position});
    if (event.kind == EVENT_TOUCH_MOVE) return;
    app->is_touching_panel = event.kind == EVENT_TOUCH_DOWN;
    dispatch(app, (Event){app->is_touching_panel ? EVENT_PRESS : EVENT_RELEASE, event.seconds,
                          .position = app->pointer});
}

void app_handle(App *app, Event event) {
    undo_notice(app->ui, &event);
    if (event.kind != EVENT_MOVE && event.kind != EVENT_LEAVE && event.kind != EVENT_EXPOSE &&
        !event_is_key(&event, KEY_ESCAPE))
        display_resume(app);
    if (event_is_touch(&event))
        dispatch_touch(app, event);
    else if (event.kind != EVENT_DROP)
        dispatch(app, event);
    else if (!open_dropped(app, event.path, &app->ui->error))
        ui_try(app->ui, false);
    app_update(app);
    app->is_stale = true;
    app->is_exposed |= event.kind == EVENT_EXPOSE;
    tick(app, 0);
}
