#include "view/app/script.h"

#include <string.h>

#include "common/spelling.h"
#include "common/text_file.h"
#include "view/app/display.h"
#include "view/app/scene_file.h"
#include "view/app/undo.h"

typedef struct {
    App *app;
    ScriptOptions options;
    int modifiers;
    Error *error;

    /* The line being run. */
    Arena *arena;
    const char *text; /* all that follows the command */
    float numbers[4];
    Button button;
} Script;

enum { TAKES_TEXT = -1 };

typedef struct {
    const char *name, *syntax;
    int number_count; /* or TAKES_TEXT; a button may follow the numbers if the syntax says so */
    bool (*run)(Script *script);
} ScriptCommand;

static const double step_seconds = 1 / 30.0;
static const double between_clicks_seconds = 0.5; /* so that two are not taken for a double one */
static const double longest_wait_seconds = 3600;
enum { DRAG_STEPS = 8, LONGEST_SETTLING_STEPS = 1000 };

static const char modifier_names[] = "shift|ctrl|alt";
static const char key_names[] =
    "escape|enter|tab|backspace|delete|left|right|up|down|page-up|page-down|home|end";

/* ---- Time and events ---- */

static bool show(Script *script) {
    return !script->options.show || script->options.show(script->options.context, script->error);
}

static bool pass_time(Script *script, double seconds) {
    double start = script->app->ui->seconds;
    for (int step = 1, count = (int)ceil(seconds / step_seconds); step <= count; step++) {
        app_advance(script->app, start + seconds * step / count);
        if (!show(script)) return false;
    }
    return true;
}

/* Lets time pass until every smooth change has ended. */
static bool script_settle(Script *script) {
    for (int step = 0; script->app->motion == MOTION_SETTLING && step < LONGEST_SETTLING_STEPS;
         step++)
        if (!pass_time(script, step_seconds)) return false;
    return true;
}

static bool send(Script *script, Event event) {
    event.seconds = script->app->ui->seconds;
    event.modifiers |= script->modifiers;
    app_handle(script->app, event);
    return show(script) && ui_check(script->app->ui, script->error);
}

static bool move_to(Script *script, float x, float y) {
    return send(script, (Event){EVENT_MOVE, .position = {x, y}});
}

static bool send_button(Script *script, EventKind kind) {
    return send(script, (Event){kind, .position = script->app->pointer, .button = script->button});
}

/* ---- The pointer and fingers ---- */

static bool run_move(Script *script) {
    return move_to(script, script->numbers[0], script->numbers[1]);
}

static bool run_press(Script *script) {
    return send_button(script, EVENT_PRESS);
}

static bool run_release(Script *script) {
    return send_button(script, EVENT_RELEASE);
}

static bool run_click(Script *script) {
    return pass_time(script, between_clicks_seconds) && run_move(script) && run_press(script) &&
           run_release(script);
}

static bool run_double_click(Script *script) {
    return run_click(script) && run_press(script) && run_release(script);
}

static bool run_drag(Script *script) {
    const float *at = script->numbers;
    if (!run_move(script) || !run_press(script)) return false;
    for (int step = 1; step <= DRAG_STEPS; step++) {
        float t = (float)step / DRAG_STEPS;
        if (!move_to(script, at[0] + t * (at[2] - at[0]), at[1] + t * (at[3] - at[1])))
            return false;
    }
    return run_release(script);
}

static bool run_wheel(Script *script) {
    return send(script, (Event){EVENT_WHEEL, .position = script->app->pointer,
                                .wheel = script->numbers[0]});
}

static bool send_touch(Script *script, EventKind kind) {
    const float *numbers = script->numbers;
    return send(script,
                (Event){kind, .touch = (int)numbers[0], .position = {numbers[1], numbers[2]}});
}

static bool run_touch_down(Script *script) {
    return send_touch(script, EVENT_TOUCH_DOWN);
}

static bool run_touch_move(Script *script) {
    return send_touch(script, EVENT_TOUCH_MOVE);
}

static bool run_touch_up(Script *script) {
    return send_touch(script, EVENT_TOUCH_UP);
}

/* ---- Keys ---- */

/* Steps past "ctrl+shift+" and the like. */
static int take_modifiers(Script *script, const char **text) {
    int modifiers = 0;
    for (;;) {
        size_t length = strcspn(*text, "+");
        int index = option_choice_index(modifier_names, text_copy(script->arena, *text, length));
        if (index < 0) return modifiers;
        modifiers |= 1 << index;
        *text += length + ((*text)[length] == '+');
    }
}

static bool run_hold(Script *script) {
    const char *rest = script->text;
    script->modifiers = take_modifiers(script, &rest);
    return !*rest || text_equal(rest, "none") ||
           fail(script->error, "cannot hold '%s'; it takes none, or %s joined by +", rest,
                modifier_names);
}

static bool run_key(Script *script) {
    const char *name = script->text;
    Event event = {EVENT_KEY, .position = script->app->pointer,
                   .modifiers = take_modifiers(script, &name)};
    int index = option_choice_index(key_names, name);
    const char *rest = text_equal(name, "space") ? " " : name;
    if (index < 0 && *rest) event.key = text_next_character(&rest);
    if (index >= 0)
        event.key = KEY_ESCAPE + index;
    else if (*rest || !event.key)
        return fail(script->error, "there is no key '%s'; it takes a character, space or %s", name,
                    key_names);
    return send(script, event);
}

static bool run_type(Script *script) {
    for (const char *rest = script->text; *rest;)
        if (!send(script, (Event){EVENT_KEY, .key = text_next_character(&rest)})) return false;
    return true;
}

/* ---- The panel ---- */

static bool use_at(Script *script, const char *label, float share) {
    App *app = script->app;
    const Control *control = panel_find(&app->panel, app->ui, app->size, script->arena, label);
    if (!control)
        return fail(script->error, "the panel shows no '%s'; use its section's title first", label);
    const WindowSize *size = &app->size;
    Rect rect = rect_scaled(control->rect, size->pixels_per_point * size->width / size->pixels_x);
    script->numbers[0] = rect.x + clamp_float(share * rect.width, 1, rect.width - 1);
    script->numbers[1] = rect_center(rect).y;
    return run_click(script);
}

static bool run_use(Script *script) {
    return use_at(script, script->text, 0.5f);
}

static bool run_slide(Script *script) {
    const char *last_space = strrchr(script->text, ' ');
    float share;
    if (!last_space || !text_to_floats(last_space, &share, 1))
        return fail(script->error, "slide takes a label, and a share from 0 to 1");
    return use_at(script,
                  text_trim(text_copy(script->arena, script->text, last_space - script->text)),
                  share);
}

/* ---- What can be printed ---- */

static void report_scene(App *app, TextBuilder *out) {
    text_append(
        out, "%s",
        scene_file_text(out->arena, scene_file_settings(app->ui->scene, app->ui->settings)));
}

/* Each text over the picture, after its box. */
static void report_text(App *app, TextBuilder *out) {
    Canvas canvas = {.arena = out->arena};
    tools_draw(app->ui, &canvas);
    for (size_t i = 0; i < canvas.marks.count; i++) {
        const Mark *mark = &canvas.marks.items[i];
        Rect box = rect_scaled(mark->rect, ui_units_per_point(app->ui));
        if (mark->text)
            text_append(out, "text %.2f %.2f %.2f %.2f %s\n", box.x, box.y, box.width, box.height,
                        mark->text);
    }
}

static void report_panel(App *app, TextBuilder *out) {
    Canvas panel = panel_show(&app->panel, app->ui, app->size, out->arena).canvas;
    for (size_t i = 0; i < panel.marks.count; i++)
        if (panel.marks.items[i].text) text_append(out, "panel %s\n", panel.marks.items[i].text);
}

static const struct {
    const char *name;
    void (*write)(App *app, TextBuilder *out);
} topics[] = {{"scene", report_scene},
              {"text", report_text},
              {"panel", report_panel},
              {"window", display_report}};

/* The topic is scene, text, panel, window, or a tool's name. */
static bool report_write(App *app, const char *topic, TextBuilder *out, Error *error) {
    TextBuilder names = {.arena = out->arena};
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        text_append(&names, "%s%s", i ? ", " : "", topics[i].name);
        if (!text_equal(topics[i].name, topic)) continue;
        topics[i].write(app, out);
        return true;
    }
    for (size_t i = 0; i < app->ui->tools.count; i++) {
        OpenTool open = app->ui->tools.items[i];
        if (!open.tool->report) continue;
        text_append(&names, ", %s", open.tool->name);
        if (!text_equal(open.tool->name, topic)) continue;
        open.tool->report(app->ui, open.state, out);
        return true;
    }
    return fail(error, "cannot print '%s'; it takes %s", topic, names.text);
}

/* ---- The rest ---- */

static bool run_wait(Script *script) {
    float seconds = script->numbers[0];
    if (seconds < 0 || seconds > longest_wait_seconds)
        return fail(script->error, "wait takes 0 to %g seconds", longest_wait_seconds);
    return pass_time(script, seconds);
}

static bool run_drop(Script *script) {
    return send(script, (Event){EVENT_DROP, .path = script->text}) &&
           app_await_baking(script->app, script->error);
}

static bool run_set(Script *script) {
    char *value = text_format(script->arena, "%s", script->text);
    const char *name = scene_file_first_word(&value);
    undo_close_step(script->app->ui);
    ui_set(script->app->ui, name, value);
    return send(script, (Event){EVENT_EXPOSE});
}

static bool run_undo(Script *script) {
    undo_go(script->app->ui, UNDO_BACK);
    return send(script, (Event){EVENT_EXPOSE});
}

static bool run_redo(Script *script) {
    undo_go(script->app->ui, UNDO_FORWARD);
    return send(script, (Event){EVENT_EXPOSE});
}

static bool run_window(Script *script) {
    const float *size = script->numbers;
    if (script->options.show)
        return fail(script->error, "cannot resize a real window; add --no-window");
    if (min_float(size[0], size[1]) < 1 || size[2] < 1 || size[2] > 4 ||
        max_float(size[0], size[1]) * size[2] > 7000)
        return fail(script->error,
                    "window takes a width and a height of 1 to 7000 pixels, and a scale of 1 to 4");
    app_resize(script->app, app_size_for((int)size[0], (int)size[1], size[2]));
    return true;
}

static bool run_print(Script *script) {
    TextBuilder out = {.arena = script->arena};
    if (!report_write(script->app, script->text, &out, script->error)) return false;
    if (out.text) fputs(out.text, stdout);
    fflush(stdout);
    return true;
}

static bool run_project(Script *script) {
    const Ui *ui = script->app->ui;
    Settings asked = *ui->settings;
    Point seen;
    if (!options_set(settings_target(script->arena, &asked), "target", script->text, script->arena,
                     script->error) ||
        !vec3_is_finite(asked.target))
        return fail(script->error,
                    "project takes X Y Z, or mni:X Y Z where the bundle knows that space");
    if (!ui_project(ui, asked.target, &seen))
        return fail(script->error, "that point is behind the camera");
    const WindowSize *size = &script->app->size;
    seen = point_scale(seen, ui->pixels_per_point);
    printf("projected %.2f %.2f\n", seen.x * size->width / size->pixels_x,
           seen.y * size->height / size->pixels_y);
    return true;
}

static bool run_png(Script *script) {
    Figure figure = script->options.figure;
    figure.path = script->text;
    return figure_save(script->app->ui, figure, script->error);
}

static bool run_screenshot(Script *script) {
    return display_save(script->app, script->text, script->error);
}

static bool run_quit(Script *script) {
    script->app->ui->is_closing = true;
    return true;
}

static const ScriptCommand script_commands[] = {
    {"move", "X Y", 2, run_move},
    {"press", "[BUTTON]", 0, run_press},
    {"release", "[BUTTON]", 0, run_release},
    {"click", "X Y [BUTTON]", 2, run_click},
    {"double-click", "X Y [BUTTON]", 2, run_double_click},
    {"drag", "X Y X Y [BUTTON]", 4, run_drag},
    {"wheel", "NOTCHES", 1, run_wheel},
    {"touch-down", "ID X Y", 3, run_touch_down},
    {"touch-move", "ID X Y", 3, run_touch_move},
    {"touch-up", "ID", 1, run_touch_up},
    {"hold", "MODIFIERS", TAKES_TEXT, run_hold},
    {"key", "KEY", TAKES_TEXT, run_key},
    {"type", "TEXT", TAKES_TEXT, run_type},
    {"use", "LABEL", TAKES_TEXT, run_use},
    {"slide", "LABEL SHARE", TAKES_TEXT, run_slide},
    {"wait", "SECONDS", 1, run_wait},
    {"drop", "FILE", TAKES_TEXT, run_drop},
    {"set", "SETTING VALUE", TAKES_TEXT, run_set},
    {"undo", "nothing", 0, run_undo},
    {"redo", "nothing", 0, run_redo},
    {"window", "WIDTH HEIGHT SCALE", 3, run_window},
    {"print", "TOPIC", TAKES_TEXT, run_print},
    {"project", "X Y Z", TAKES_TEXT, run_project},
    {"png", "FILE", TAKES_TEXT, run_png},
    {"screenshot", "FILE", TAKES_TEXT, run_screenshot},
    {"quit", "nothing", 0, run_quit},
    {0},
};

/* ---- Lines ---- */

static const char button_names[] = "left|right|middle";

static bool read_arguments(Script *script, const ScriptCommand *command) {
    memset(script->numbers, 0, sizeof script->numbers);
    script->button = BUTTON_LEFT;
    if (command->number_count == TAKES_TEXT) return *script->text;
    TextList words = text_split(script->arena, script->text, " \t,");
    size_t count = command->number_count;
    if (words.count == count + 1 && strstr(command->syntax, "BUTTON")) {
        int button = option_choice_index(button_names, words.items[--words.count]);
        if (button < 0) return false;
        script->button = button;
    }
    for (size_t i = 0; i < count && words.count == count; i++)
        if (!text_to_floats(words.items[i], &script->numbers[i], 1) ||
            fabsf(script->numbers[i]) > 1e6f)
            return false;
    return words.count == count;
}

static bool run_command(Script *script, const char *name) {
    TextList names = {0};
    for (const ScriptCommand *command = script_commands; command->name; command++) {
        list_push(script->arena, &names, command->name);
        if (!text_equal(command->name, name)) continue;
        if (!read_arguments(script, command))
            return fail(script->error, "%s takes %s", name, command->syntax);
        return command->run(script) && ui_check(script->app->ui, script->error);
    }
    const char *likely = spelling_nearest(name, names);
    if (likely) return fail(script->error, "%s: unknown command; did you mean %s?", name, likely);
    return fail(script->error, "%s: unknown command; the manual's page on scripts lists them",
                name);
}

bool script_run(App *app, ScriptOptions options, Error *error) {
    SCRATCH(whole);
    Script script = {app, options, .error = error};
    char *rest, *line;
    if (!text_file_read(&whole, options.path, &rest, error)) return false;
    bool has_waited = false;
    for (int number = 1; !app->ui->is_closing && (line = text_next_line(&rest)); number++) {
        SCRATCH(scratch);
        const char *name = scene_file_first_word(&line);
        if (!*name) continue;
        script.arena = &scratch;
        script.text = line;
        /* A smooth change runs to its end between two lines, unless one of them sets the time. */
        bool waits = text_equal(name, "wait");
        if (!(waits || has_waited || script_settle(&script)) || !run_command(&script, name))
            return fail(error, "%s: line %d: %s", options.path, number, error->message);
        has_waited = waits;
    }
    return script_settle(&script) && ui_check(app->ui, error);
}
