#include "view/ui/panel/panel.h"

#include <string.h>

#include "common/file.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"
#include "view/ui/gui/theme.h"
#include "view/ui/panel/key_list.h"

enum { HEAD_HEIGHT = 88, FOOT_HEIGHT = 68, SECTION_GAP = 10 };

#define LOOK_HINT "Drag to turn, right-drag to pan, scroll to zoom."

static const struct {
    const char *name, *hint;
} modes[] = {
    [MODE_LOOK] = {"Look", LOOK_HINT " Click an activation to select it."},
    [MODE_CUT] = {"Plane", "Drag to tilt the plane. To move it, scroll or drag with Shift."},
    [MODE_SPHERE] = {"Sphere",
                     "Click or drag on the brain to place the sphere. Scroll to change its size."},
    [MODE_MEASURE] = {"Measure",
                      "Click on the brain to fix a point. With Shift, the point lies on the cut."},
};

PanelState panel_state(Arena *arena) {
    PanelState state = {arena, .is_open = arena_array(arena, bool, tool_section_count)};
    state.is_open[0] = true;
    return state;
}

Vec3 panel_backdrop(void) {
    return color_shares((Color){THEME_PANEL.red, THEME_PANEL.green, THEME_PANEL.blue});
}

/* The font runs a flag's two hyphens into one dash, so a hair space goes between them. */
static const char *with_legible_flags(Arena *arena, const char *text) {
    TextBuilder legible = {.arena = arena};
    for (const char *dashes; (dashes = strstr(text, "--")); text = dashes + 1)
        text_append(&legible, "%.*s-\u200A", (int)(dashes - text), text);
    text_append(&legible, "%s", text);
    return legible.text;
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
    TextList lines = canvas_wrap(canvas->arena, with_legible_flags(canvas->arena, ui->message),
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

/* ---- The panel ---- */

static Rect within_margins(Rect rect) {
    return (Rect){rect.x + PANEL_MARGIN, rect.y, rect.width - 2 * PANEL_MARGIN, rect.height};
}

static void show_head(PanelState *state, Ui *ui, Panel *panel) {
    panel_space(panel, 10);
    Rect row = panel_space(panel, 34);
    Point middle = {row.x + row.width - 11, rect_center(row).y};
    canvas_text(&panel->canvas, (Point){row.x, middle.y},
                (TextStyle){THEME_TEXT, .size = TEXT_SIZE_LARGE, .max_width = row.width - 30},
                path_name(ui->bundle_path));
    panel->help = "List the keys";
    Sensed help = panel_sense(panel, "?", rect_around(middle, 22, 22));
    state->shows_keys ^= help.was_clicked;
    canvas_disc(&panel->canvas, middle, 11, help.is_hovered ? THEME_TRACK : THEME_CONTROL);
    canvas_text(&panel->canvas, middle, (TextStyle){THEME_MUTED, .align = ALIGN_CENTER}, "?");

    panel_space(panel, 4);
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        list_push(panel->canvas.arena, &names, modes[i].name);
    panel->help = "What the left button does";
    int mode = ui->mode;
    if (panel_choice_among(panel, NULL, names, &mode)) ui->mode = mode;
}

/* One that is opened scrolls into sight: its end, if that leaves its title in the pane. */
static void show_section(Ui *ui, Panel *panel, const Tool *tool, bool *is_open, Rect pane) {
    bool was_open = *is_open;
    float top = panel->column.y;
    if (!panel_section(panel, tool->section, is_open)) return;
    if (tool->panel)
        tool->panel(ui, tool_state(ui, tool), panel);
    else
        panel_settings(ui, panel, tool->section);
    panel_space(panel, SECTION_GAP);
    float hidden = panel->column.y - (pane.y + pane.height);
    if (!was_open && hidden > 0)
        gui_scroll_to(panel->gui, rect_center(pane).y + min_float(hidden, top - pane.y));
}

static const char *hint_of(const Ui *ui) {
    if (ui->mode != MODE_LOOK) return modes[ui->mode].hint;
    if (ui->has_pointer && ui->scene->settings.slices &&
        ui->pointer.x >= ui->stage.x + ui->stage.width)
        return "Drag the crosshair, or scroll through the slices. Ctrl and the wheel zoom; "
               "right-drag pans.";
    if (parts_replace_cortex(ui->scene)) return LOOK_HINT " Click a part to select it.";
    return volumes_selected_map(ui->scene) < 0 ? LOOK_HINT : modes[MODE_LOOK].hint;
}

static void show_panel(PanelState *state, Ui *ui, Panel *panel, Rect whole) {
    panel_begin_pane(panel, "panel", whole);
    panel->column = within_margins(whole);
    show_head(state, ui, panel);

    Rect middle = {whole.x, HEAD_HEIGHT, whole.width, whole.height - HEAD_HEIGHT - FOOT_HEIGHT};
    panel_begin_pane(panel, "sections", middle);
    panel->column = within_margins(panel->column);
    for (size_t i = 0; i < tool_section_count; i++)
        if (tool_is_offered(ui, tool_sections[i]))
            show_section(ui, panel, tool_sections[i], &state->is_open[i], middle);
    Rect foot = {whole.x, whole.height - FOOT_HEIGHT, whole.width, FOOT_HEIGHT};
    panel_end_pane(panel, within_margins(foot));

    canvas_box(&panel->canvas, foot, 0, THEME_RAISED);
    panel_space(panel, 4);
    const char *help = panel->hovered_help ? panel->hovered_help : hint_of(ui);
    panel_note(panel, "%s", with_legible_flags(panel->canvas.arena, help));
    panel->column.y = 0; /* the outer pane never scrolls */
    panel_end_pane(panel, whole);
}

static Panel begin_frame(PanelState *state, Ui *ui, WindowSize size, Arena *arena,
                         const char *sought) {
    if (!state->gui) state->gui = gui_create(state->arena);
    gui_begin_frame(state->gui,
                    (GuiFrame){size.pixels_x, size.pixels_y, size.pixels_per_point, ui->seconds});
    Panel panel = {state->gui, {.arena = arena}, .sought = sought};
    Rect beside = {ui->width, 0, size.pixels_x - ui->width, size.pixels_y};
    if (!state->is_hidden)
        show_panel(state, ui, &panel, rect_scaled(beside, 1 / size.pixels_per_point));
    return panel;
}

Panel panel_show(PanelState *state, Ui *ui, WindowSize size, Arena *arena, const char *sought) {
    Canvas overlays = {.arena = arena}, notices = {.arena = arena};
    tools_draw(ui, &overlays);
    Rect picture = rect_scaled((Rect){0, 0, ui->width, ui->height}, 1 / size.pixels_per_point);
    if (state->shows_keys) key_list_draw(ui, &notices, picture);
    if (ui->message[0])
        draw_message(ui, &notices,
                     rect_scaled(ui->stage, ui->pixels_per_point / size.pixels_per_point));
    for (;;) {
        Panel panel = begin_frame(state, ui, size, arena, sought);
        gui_draw_backdrop(panel.gui, &overlays, ui->pixels_per_point);
        gui_draw_backdrop(panel.gui, &notices, size.pixels_per_point);
        if (!gui_end_frame(panel.gui)) continue;
        canvas_list_texts(&notices, &panel.texts);
        return panel;
    }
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
    /* ImGui finds what is under the pointer from the frame before, so there must be one. */
    if (!state->gui) gui_end_frame(begin_frame(state, ui, size, &scratch, NULL).gui);
    gui_feed(state->gui, event);
    gui_end_frame(begin_frame(state, ui, size, &scratch, NULL).gui);
    if (event->kind == EVENT_KEY) return gui_wants_keys(state->gui) || handle_key(state, ui, event);
    if (gui_wants_pointer(state->gui)) return true;
    state->shows_keys &= event->kind != EVENT_PRESS;
    return false;
}
