#include "view/app/panel.h"

#include <string.h>

#include "common/count.h"
#include "view/app/picture.h"
#include "view/app/theme.h"
#include "view/app/undo.h"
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
    state.is_open[0] = state.is_open[1] = true; /* the essentials, and the areas of a map */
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

enum { KEYS_WIDTH = 134, COLUMN_WIDTH = 394, LINE_HEIGHT = 20, CARD_MARGIN = 22 };

static const KeyHelp common_keys[] = {
    {"Ctrl+Z", "Undo"},
    {"Ctrl+Y", "Redo; so does Ctrl+Shift+Z"},
    {"?", "This list"},
    {"Escape", "Back to looking; select nothing"},
    {0},
};

static const KeyHelp window_keys[] = {
    {"Tab", "Hide or show the panel"},
    {"Drop a file", "Open a bundle, a scene, a map or a folder"},
    {"Ctrl+Q", "Quit"},
    {0},
};

static const KeyHelp page_keys[] = {{"Drop a file", "Open a bundle or a scene"}, {0}};

/* A heading has no keys. */
typedef LIST(KeyHelp) Lines;

static void add_group(Arena *arena, Lines *lines, const char *heading, const KeyHelp *keys) {
    if (heading) list_push(arena, lines, (KeyHelp){NULL, heading});
    for (; keys->keys; keys++) list_push(arena, lines, *keys);
}

static Lines gather(const Ui *ui, Arena *arena) {
    Lines lines = {0};
    add_group(arena, &lines, "Window", common_keys);
    add_group(arena, &lines, NULL, ui->graphics->platform->is_page ? page_keys : window_keys);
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

static void draw_key_line(Canvas *canvas, Point at, float width, KeyHelp line) {
    if (!line.keys) {
        canvas_text(canvas, (Point){at.x, at.y + 2}, (TextStyle){THEME_ACCENT}, line.meaning);
        return;
    }
    canvas_text(canvas, at, (TextStyle){THEME_TEXT, .max_width = KEYS_WIDTH}, line.keys);
    canvas_text(canvas, (Point){at.x + KEYS_WIDTH, at.y},
                (TextStyle){THEME_MUTED, .max_width = max_float(width - KEYS_WIDTH, 1)},
                line.meaning);
}

/* A card in the middle of `picture`. Where that lacks the room, it has one column and scrolls. */
static void draw_key_list(PanelState *state, const Ui *ui, Canvas *canvas, Rect picture) {
    Lines lines = gather(ui, canvas->arena);
    Rect room = rect_padded(picture, -CARD_MARGIN - 8);
    size_t fitting = (size_t)max_float(room.height / LINE_HEIGHT, 2);
    size_t split = second_column_start(lines), rows = max_size(split, lines.count - split);
    int columns = room.width >= 2 * COLUMN_WIDTH && rows <= fitting ? 2 : 1;
    if (columns == 1) split = lines.count, rows = min_size(lines.count, fitting - 1);
    int hidden = columns == 1 ? (int)(lines.count - rows) : 0;
    state->keys_scrolled = clamp_float(state->keys_scrolled, 0, (float)hidden);

    float width = min_float(COLUMN_WIDTH, room.width);
    Rect card =
        rect_around(rect_center(picture), columns * width, LINE_HEIGHT * (rows + (hidden > 0)));
    canvas_box(canvas, rect_padded(card, CARD_MARGIN), 10, THEME_RAISED);
    canvas_outline(canvas, rect_padded(card, CARD_MARGIN), 10, 1, THEME_TRACK);
    size_t first = (size_t)state->keys_scrolled, end = hidden ? first + rows : lines.count;
    for (size_t i = first; i < end; i++)
        draw_key_line(canvas,
                      (Point){card.x + (i < split ? 0 : width),
                              card.y + LINE_HEIGHT * (i - (i < split ? first : split) + 0.5f)},
                      width, lines.items[i]);
    if (hidden)
        canvas_text(canvas, (Point){rect_center(card).x, card.y + card.height},
                    (TextStyle){THEME_ACCENT, .align = ALIGN_CENTER},
                    "Scroll, or press the up and down arrows, for the rest");
}

/* ---- Refusals ---- */

/* It stands between the description and the toolkit. Whatever goes wrong after a widget was used
 * is that widget's refusal, and is said under it until another is used. */
typedef struct {
    Panel panel; /* first, so that a widget's panel leads here */
    Panel *toolkit;
    PanelState *state;
    Ui *ui;
    const char *section;
    const char *used; /* the key of a field that has been given a value in this run, or NULL */
} Relay;

/* The one before it must not come up as a message over the picture. */
static void refuse(PanelState *state, Ui *ui, const char *key, const char *why) {
    if (!ui->has_failed && text_equal(ui->message, state->refusal)) ui->message[0] = '\0';
    snprintf(state->refused, sizeof state->refused, "%s", key);
    snprintf(state->refusal, sizeof state->refusal, "%s", why);
}

static WidgetAction relay_widget(Panel *panel, const Widget *widget) {
    Relay *relay = (Relay *)panel;
    Panel *toolkit = relay->toolkit;
    toolkit->help = panel->help;
    toolkit->is_shortcut = panel->is_shortcut;
    toolkit->refusal = NULL;
    WidgetAction action = toolkit->show(toolkit, widget);
    panel->is_held = toolkit->is_held;
    if (action != WIDGET_UNTOUCHED) refuse(relay->state, relay->ui, "", "");
    if (widget->kind != WIDGET_TEXT && widget->kind != WIDGET_SLIDER) return action;

    const char *key = text_format(panel->arena, "%.30s/%.60s", relay->section, widget->label);
    if (action != WIDGET_UNTOUCHED) relay->used = key;
    if (toolkit->refusal) refuse(relay->state, relay->ui, key, toolkit->refusal);
    if (text_equal(key, relay->state->refused))
        panel_widget(toolkit, WIDGET_REFUSAL, .text = relay->state->refusal);
    return action;
}

/* A value may be well formed and still not suit the bundle, which only an update finds. */
static void catch_refusal(Relay *relay) {
    if (!relay->used) return;
    ui_update(relay->ui);
    if (relay->ui->has_failed) refuse(relay->state, relay->ui, relay->used, relay->ui->message);
}

/* ---- The panel ---- */

static const char *hint_of(const Ui *ui) {
    for (size_t i = 0; ui->mode == MODE_LOOK && i < ui->tools.count; i++) {
        const Tool *tool = ui->tools.items[i].tool;
        if (tool->hint && tool->hint(ui)) return tool->hint(ui);
    }
    return modes[ui->mode].hint;
}

static void describe_head(PanelState *state, Ui *ui, Panel *panel) {
    const bool is_idle[TITLE_BUTTON_COUNT] = {!undo_can_go(ui, UNDO_BACK),
                                              !undo_can_go(ui, UNDO_FORWARD)};
    int button = -1;
    panel->help = "Undo a change (Ctrl+Z), redo it (Ctrl+Y), or list the keys (?)";
    panel->is_shortcut = true;
    panel_widget(panel, WIDGET_TITLE, ui->name, .index = &button, .is_idle = is_idle,
                 .choices = text_split(panel->arena, "Undo|Redo|?", "|"));
    if (button == TITLE_KEYS)
        state->shows_keys = !state->shows_keys;
    else if (button >= 0)
        undo_go(ui, button == TITLE_UNDO ? UNDO_BACK : UNDO_FORWARD);
    if (button >= 0) ui_update(ui);

    panel->is_shortcut = false;
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(modes); i++) list_push(panel->arena, &names, modes[i].name);
    panel->help = "What the left button does";
    int mode = ui->mode;
    if (!ui_has_body(ui)) names.count = 1;
    if (panel_choice_among(panel, NULL, names, &mode)) ui->mode = mode;
}

static void describe(void *context, Panel *toolkit) {
    Relay *relay = context;
    PanelState *state = relay->state;
    Ui *ui = relay->ui;
    Panel *panel = &relay->panel;
    *panel = (Panel){relay_widget, toolkit->arena};
    relay->toolkit = toolkit;
    if (toolkit->begins_change) undo_close_step(ui);
    describe_head(state, ui, panel);
    panel_widget(panel, WIDGET_BODY);
    for (size_t i = 0; i < ui->sections.count; i++) {
        const Tool *tool = ui->sections.items[i].tool;
        if (!tool_is_offered(ui, tool)) continue;
        panel->help = NULL;
        panel->is_shortcut = tool->shelf == SHELF_ESSENTIALS;
        relay->section = tool->section;
        panel_widget(panel, WIDGET_SECTION, tool->section, .is_on = &state->is_open[i]);
        if (!state->is_open[i]) continue;
        if (tool->panel)
            tool->panel(ui, ui->sections.items[i].state, panel);
        else
            panel_settings(ui, panel, tool->section);
        panel_end(panel);
    }
    panel_end(panel);
    catch_refusal(relay);
    panel_widget(panel, WIDGET_FOOT, .text = hint_of(ui));
}

static PanelResult run_panel(PanelState *state, Ui *ui, Arena *arena, PanelRun run) {
    Rect beside = {ui->width, 0, run.size.pixels_x - ui->width, run.size.pixels_y};
    run.describe = describe;
    run.context = &(Relay){.state = state, .ui = ui};
    run.place = rect_scaled(beside, state->is_hidden ? 0 : 1 / run.size.pixels_per_point);
    run.seconds = ui->seconds;
    return ui->graphics->platform->run_panel(ui->graphics->platform, arena, &run);
}

PanelResult panel_show(PanelState *state, Ui *ui, WindowSize size, Arena *arena) {
    PanelResult result = run_panel(state, ui, arena, (PanelRun){.size = size});
    Rect picture = rect_scaled((Rect){0, 0, ui->width, ui->height}, 1 / size.pixels_per_point);
    canvas_unclip(&result.canvas);
    if (state->shows_keys) draw_key_list(state, ui, &result.canvas, picture);
    if (ui->message[0] && !text_equal(ui->message, state->refusal))
        draw_message(ui, &result.canvas,
                     rect_scaled(ui->stage, ui->pixels_per_point / size.pixels_per_point));
    return result;
}

static const Control *find_control(PanelState *state, Ui *ui, Arena *arena, PanelRun run) {
    /* A list learns its size only once it is in sight, so scrolling takes some frames to settle. */
    enum { SCROLLING_FRAMES = 4, SETTLING_FRAMES = 3 };
    const char *label = run.sought;
    PanelResult result;
    for (int frame = 0; frame < SCROLLING_FRAMES + SETTLING_FRAMES; frame++) {
        if (frame == SCROLLING_FRAMES) run.sought = NULL;
        result = run_panel(state, ui, arena, run);
    }
    for (size_t i = 0; i < result.controls.count; i++) {
        const Control *control = &result.controls.items[i];
        if (control->is_visible && text_equal(control->label, label)) return control;
    }
    return NULL;
}

const Control *panel_find(PanelState *state, Ui *ui, WindowSize size, Arena *arena,
                          const char *label) {
    PanelRun run = {.size = size, .sought = label, .skips_shortcuts = true};
    const Control *control = find_control(state, ui, arena, run);
    run.skips_shortcuts = false;
    return control ? control : find_control(state, ui, arena, run);
}

/* ---- Events ---- */

static bool scroll_keys(PanelState *state, const Event *event) {
    const float lines_per_notch = 3;
    float notches = event->kind == EVENT_WHEEL
                        ? event->wheel
                        : (float)(event_is_key(event, KEY_UP) - event_is_key(event, KEY_DOWN));
    state->keys_scrolled = max_float(state->keys_scrolled - lines_per_notch * notches, 0);
    return notches != 0;
}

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
    if (state->shows_keys && scroll_keys(state, event)) return true;
    if (event_is_undo(event) || event_is_redo(event)) refuse(state, ui, "", "");
    if (event->kind == EVENT_KEY) return handle_key(state, ui, event);
    state->shows_keys &= event->kind != EVENT_PRESS;
    return false;
}
