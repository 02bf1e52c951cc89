#include "view/app/panel.h"

#include <string.h>

#include "view/app/picture.h"
#include "view/app/theme.h"
#include "view/layers/controls.h"

static const struct {
    const char *name, *hint;
} modes[] = {
    [MODE_LOOK] = {"Look", LOOK_HINT},
    [MODE_CUT] = {"Plane", "Drag to tilt the plane. To move it, scroll or drag with Shift."},
    [MODE_SPHERE] = {"Sphere",
                     "Click or drag on the brain to place the sphere. Scroll to change its size."},
    [MODE_MEASURE] = {"Measure",
                      "Click on the brain to fix a point. With Shift, the point lies on the cut."},
};

PanelState panel_state(Arena *arena, const Ui *ui) {
    PanelState state = {.is_hidden = !*ui->bundle_path,
                        .is_open = arena_array(arena, bool, ui->sections.count)};
    state.is_open[0] = true;
    return state;
}

/* ---- Messages ---- */

double panel_message_seconds_left(const Ui *ui) {
    if (!ui->message[0]) return INFINITY;
    double reading_seconds = 3 + (double)strlen(ui->message) / 20;
    return ui->message_seconds + reading_seconds - ui->seconds;
}

bool panel_forget_message(Ui *ui) {
    if (ui->has_failed || panel_message_seconds_left(ui) > 0) return false;
    ui->message[0] = '\0';
    return true;
}

static void draw_message(const Ui *ui, Canvas *canvas, Rect stage) {
    TextList lines = canvas_wrap(canvas->arena, canvas_legible_flags(canvas->arena, ui->message),
                                 TEXT_SIZE, stage.width - 40);
    float width = 0, line_height = 20;
    for (size_t i = 0; i < lines.count; i++)
        width = max_float(width, canvas_text_width(lines.items[i], TEXT_SIZE));
    Rect box = {rect_center(stage).x - width / 2, 24, width, line_height * lines.count};
    canvas_box(canvas, rect_padded(box, 10), 8, THEME_CONTROL);
    for (size_t i = 0; i < lines.count; i++)
        canvas_text(canvas, (Point){box.x, box.y + line_height * (i + 0.5f)},
                    (TextStyle){ui->is_complaint ? THEME_WARNING : THEME_TEXT}, lines.items[i]);
}

/* ---- The list of keys ---- */

enum { KEYS_WIDTH = 150, COLUMN_WIDTH = 420, LINE_HEIGHT = 20, CARD_MARGIN = 22 };

static const KeyHelp window_keys[] = {
    {"Tab", "Hide or show the panel"},
    {"?", "This list"},
    {"Escape", "Back to looking; select nothing"},
    {"Drop a file", "Open a bundle, a scene, a map or a folder"},
    {"Ctrl+Q", "Quit"},
    {0},
};

static const KeyHelp page_keys[] = {
    {"?", "This list"},
    {"Escape", "Back to looking; select nothing"},
    {"Drop a file", "Open a bundle or a scene"},
    {0},
};

/* A heading has no keys. */
typedef LIST(KeyHelp) Lines;

static void add_group(Arena *arena, Lines *lines, const char *heading, const KeyHelp *keys) {
    list_push(arena, lines, (KeyHelp){NULL, heading});
    for (; keys->keys; keys++) list_push(arena, lines, *keys);
}

static Lines gather(const Ui *ui, Arena *arena) {
    Lines lines = {0};
    add_group(arena, &lines, "Window", ui->graphics->platform->is_page ? page_keys : window_keys);
    for (size_t i = 0; i < ui->sections.count; i++) {
        const Tool *tool = ui->sections.items[i].tool;
        if (tool->keys && tool_is_offered(ui, tool))
            add_group(arena, &lines, tool->section, tool->keys);
    }
    return lines;
}

/* The heading nearest to the middle. */
static size_t second_column_start(Lines lines) {
    size_t after = lines.count / 2, before = after;
    while (after < lines.count && lines.items[after].keys) after++;
    while (lines.items[before].keys) before--;
    return after < lines.count - before ? after : before;
}

/* A card in the middle of `picture`. */
static void key_list_draw(const Ui *ui, Canvas *canvas, Rect picture) {
    Lines lines = gather(ui, canvas->arena);
    size_t split = second_column_start(lines);
    float width = 2 * (COLUMN_WIDTH + CARD_MARGIN),
          height = LINE_HEIGHT * max_float(split, lines.count - split) + 2 * CARD_MARGIN;
    float fit =
        min_float(min_float(picture.width / (width + 16), picture.height / (height + 16)), 1);
    Rect card = rect_around(rect_center(picture), fit * width, fit * height);
    canvas_box(canvas, card, 10, THEME_RAISED);
    canvas_outline(canvas, card, 10, 1, THEME_TRACK);
    card = rect_padded(card, -fit * CARD_MARGIN);
    for (size_t i = 0; i < lines.count; i++) {
        KeyHelp line = lines.items[i];
        Point at = {card.x + (i < split ? 0 : fit * COLUMN_WIDTH),
                    card.y + fit * LINE_HEIGHT * ((i < split ? i : i - split) + 0.5f)};
        at.y += line.keys ? 0 : 2 * fit;
        TextStyle style = {line.keys ? THEME_TEXT : THEME_ACCENT, .size = fit * TEXT_SIZE,
                           .max_width = fit * KEYS_WIDTH};
        canvas_text(canvas, at, style, line.keys ? line.keys : line.meaning);
        style = (TextStyle){THEME_MUTED, .size = style.size,
                            .max_width = fit * (COLUMN_WIDTH - KEYS_WIDTH - 8)};
        if (line.keys)
            canvas_text(canvas, (Point){at.x + fit * KEYS_WIDTH, at.y}, style, line.meaning);
    }
}

/* ---- The panel ---- */

static const char *hint_of(const Ui *ui) {
    for (size_t i = 0; ui->mode == MODE_LOOK && i < ui->tools.count; i++) {
        const Tool *tool = ui->tools.items[i].tool;
        if (tool->hint && tool->hint(ui)) return tool->hint(ui);
    }
    return modes[ui->mode].hint;
}

typedef struct {
    PanelState *state;
    Ui *ui;
} Described;

static void describe(void *context, Panel *panel) {
    PanelState *state = ((Described *)context)->state;
    Ui *ui = ((Described *)context)->ui;
    panel->help = "List the keys";
    panel_widget(panel, WIDGET_TITLE, ui->name, .is_on = &state->shows_keys);
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(modes); i++) list_push(panel->arena, &names, modes[i].name);
    panel->help = "What the left button does";
    int mode = ui->mode;
    if (panel_choice_among(panel, NULL, names, &mode)) ui->mode = mode;

    panel_widget(panel, WIDGET_BODY);
    for (size_t i = 0; i < ui->sections.count; i++) {
        const Tool *tool = ui->sections.items[i].tool;
        if (!tool_is_offered(ui, tool)) continue;
        panel->help = NULL;
        panel_widget(panel, WIDGET_SECTION, tool->section, .is_on = &state->is_open[i]);
        if (!state->is_open[i]) continue;
        if (tool->panel)
            tool->panel(ui, ui->sections.items[i].state, panel);
        else
            panel_settings(ui, panel, tool->section);
        panel_end(panel);
    }
    panel_end(panel);
    panel_widget(panel, WIDGET_FOOT, .text = hint_of(ui));
}

static PanelResult run_panel(PanelState *state, Ui *ui, Arena *arena, PanelRun run) {
    Rect beside = {ui->width, 0, run.size.pixels_x - ui->width, run.size.pixels_y};
    run.describe = describe;
    run.context = &(Described){state, ui};
    run.place = rect_scaled(beside, state->is_hidden ? 0 : 1 / run.size.pixels_per_point);
    run.seconds = ui->seconds;
    return ui->graphics->platform->run_panel(ui->graphics->platform, arena, &run);
}

PanelResult panel_show(PanelState *state, Ui *ui, WindowSize size, Arena *arena,
                       const char *sought) {
    PanelResult result = run_panel(state, ui, arena, (PanelRun){.size = size, .sought = sought});
    Rect picture = rect_scaled((Rect){0, 0, ui->width, ui->height}, 1 / size.pixels_per_point);
    canvas_unclip(&result.canvas);
    if (state->shows_keys) key_list_draw(ui, &result.canvas, picture);
    if (ui->message[0])
        draw_message(ui, &result.canvas,
                     rect_scaled(ui->stage, ui->pixels_per_point / size.pixels_per_point));
    return result;
}

/* ---- Events ---- */

static bool handle_key(PanelState *state, Ui *ui, const Event *event) {
    if (event_is_key(event, '?') || (state->shows_keys && event_is_key(event, KEY_ESCAPE)))
        state->shows_keys = !state->shows_keys;
    else if (event_is_key(event, KEY_TAB))
        state->is_hidden = !state->is_hidden;
    else if (event_is_shortcut(event, 'q') || event_is_shortcut(event, 'w'))
        ui->is_closing = true;
    else if (event_is_key(event, KEY_ESCAPE) && ui->mode != MODE_LOOK)
        ui->mode = MODE_LOOK;
    else
        return false;
    return true;
}

bool panel_handle(PanelState *state, Ui *ui, WindowSize size, const Event *event) {
    if (event->kind > EVENT_KEY) return false;
    SCRATCH(scratch);
    if (run_panel(state, ui, &scratch, (PanelRun){.size = size, .event = event}).has_used_event)
        return true;
    if (event->kind == EVENT_KEY) return handle_key(state, ui, event);
    state->shows_keys &= event->kind != EVENT_PRESS;
    return false;
}
