#include "view/ui/panel/panel.h"

#include <string.h>

#include "common/file.h"
#include "view/app/theme.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"
#include "view/ui/panel/key_list.h"
#include "view/ui/picture.h"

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
    PanelState state = {.is_open = arena_array(arena, bool, tool_section_count)};
    state.is_open[0] = true;
    return state;
}

Vec3 panel_backdrop(void) {
    return color_shares((Color){THEME_PANEL.red, THEME_PANEL.green, THEME_PANEL.blue});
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

/* ---- The panel ---- */

static const char *hint_of(const Ui *ui) {
    if (ui->mode != MODE_LOOK) return modes[ui->mode].hint;
    if (ui->has_pointer && ui->scene->settings.slices &&
        ui->pointer.x >= ui->stage.x + ui->stage.width)
        return "Drag the crosshair, or scroll through the slices. Ctrl and the wheel zoom; "
               "right-drag pans.";
    if (parts_replace_cortex(ui->scene)) return LOOK_HINT " Click a part to select it.";
    return volumes_selected_map(ui->scene) < 0 ? LOOK_HINT : modes[MODE_LOOK].hint;
}

typedef struct {
    PanelState *state;
    Ui *ui;
} Described;

static void describe(void *context, Panel *panel) {
    PanelState *state = ((Described *)context)->state;
    Ui *ui = ((Described *)context)->ui;
    panel->help = "List the keys";
    panel_widget(panel, WIDGET_TITLE, path_name(ui->bundle_path), .is_on = &state->shows_keys);
    TextList names = {0};
    for (size_t i = 0; i < COUNT_OF(modes); i++) list_push(panel->arena, &names, modes[i].name);
    panel->help = "What the left button does";
    int mode = ui->mode;
    if (panel_choice_among(panel, NULL, names, &mode)) ui->mode = mode;

    panel_widget(panel, WIDGET_BODY);
    for (size_t i = 0; i < tool_section_count; i++) {
        const Tool *tool = tool_sections[i];
        if (!tool_is_offered(ui, tool)) continue;
        panel->help = NULL;
        panel_widget(panel, WIDGET_SECTION, tool->section, .is_on = &state->is_open[i]);
        if (!state->is_open[i]) continue;
        if (tool->panel)
            tool->panel(ui, tool_state(ui, tool), panel);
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
