/* How the scene is looked at: the camera, the background and the ink. */
#include <stdlib.h>

#include "view/app/tools.h"
#include "view/layers/navigation.h"

/* ---- The camera (Jainek 2007, section 8.1) ---- */

static const float zoom_per_notch = 1.12f;
static const float points_per_arrow = 30;

static void toggle_perspective(Ui *ui) {
    Settings goal = ui->scene->plan.settings;
    float usual = strtof(options_find(ui->options, "perspective")->initial, NULL);
    goal.perspective = goal.perspective > 0 ? 0 : usual;
    glide_to(ui, &goal);
}

static bool handle_arrow(Ui *ui, const Event *event) {
    Point shift = {(event->key == KEY_RIGHT) - (event->key == KEY_LEFT),
                   (event->key == KEY_DOWN) - (event->key == KEY_UP)};
    if (shift.x == 0 && shift.y == 0) return false;
    shift = point_scale(shift, points_per_arrow);
    (event->modifiers & MODIFIER_SHIFT ? navigate_pan : navigate_orbit)(ui, shift);
    return true;
}

static bool handle_key(Ui *ui, const Event *event) {
    if (event->modifiers & ~MODIFIER_SHIFT) return false;
    switch (event->key) {
    case '+':
    case '=': navigate_zoom(ui, rect_center(ui->stage), zoom_per_notch); return true;
    case '-': navigate_zoom(ui, rect_center(ui->stage), 1 / zoom_per_notch); return true;
    case 'o': toggle_perspective(ui); return true;
    case '0':
    case 'r':
    case KEY_HOME: navigate_home(ui); return true;
    default: break;
    }
    if (event->key < '1' || event->key >= '1' + NAMED_VIEW_COUNT) return handle_arrow(ui, event);
    navigate_to_named(ui, event->key - '1');
    return true;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (event->kind == EVENT_KEY) return handle_key(ui, event);
    if (event->kind == EVENT_WHEEL && rect_contains(ui->stage, event->position)) {
        navigate_zoom(ui, event->position, powf(zoom_per_notch, event->wheel));
        return true;
    }
    if (!event->is_dragging || !rect_contains(ui->stage, ui->last_press)) return false;
    (event_pans(event) ? navigate_pan : navigate_orbit)(ui, event->motion);
    return true;
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    TextList names = {0};
    for (int i = 0; i < NAMED_VIEW_COUNT; i++) list_push(panel->arena, &names, named_views[i].name);
    int view = navigate_named_view(ui);
    panel->help = "The named views (keys 1 to 6; --camera)";
    if (panel_choice_among(panel, NULL, names, &view)) navigate_to_named(ui, view);
    panel_setting(ui, panel, "zoom");
    panel_setting(ui, panel, "perspective");
    panel_setting(ui, panel, "roll");
    if (panel_buttons(panel, "Reset the view") == 0) navigate_home(ui);
}

static const KeyHelp keys[] = {
    {"Drag, arrows", "Turn"},
    {"Right or Shift drag", "Pan"},
    {"Wheel, + -", "Zoom"},
    {"1 to 6", "Left, right, front, back, top, bottom"},
    {"O", "Orthographic or perspective"},
    {"R", "Reset the view"},
    {0},
};

const Tool camera_tool = {"camera",
                          .precedence = PRECEDENCE_CAMERA,
                          .shelf = SHELF_VIEW,
                          .handle = handle,
                          .section = "Camera",
                          .panel = show_panel,
                          .keys = keys};

/* ---- The picture as a whole ---- */

static bool handle_picture(Ui *ui, void *state, const Event *event) {
    (void)state;
    Settings *settings = ui->settings;
    if (event_is_key(event, 'b'))
        settings->background = ui->scene->plan.settings.background == BACKGROUND_DARK
                                   ? BACKGROUND_LIGHT
                                   : BACKGROUND_DARK;
    else if (event_is_key(event, 'a'))
        settings->anaglyph = !settings->anaglyph;
    else
        return false;
    return true;
}

static const KeyHelp picture_keys[] = {
    {"B", "Dark or light background"}, {"A", "Red-cyan stereo"}, {0}};

const Tool picture_tool = {"picture", .shelf = SHELF_PICTURE, .handle = handle_picture,
                           .section = "Picture", .keys = picture_keys};

/* ---- Pen and ink ---- */

/* The cortex's opacity means another thing in ink, so it is chosen afresh. */
static void toggle_ink(Ui *ui) {
    ui_set(ui, "style", ui->scene->plan.medium.is_hatched ? "auto" : "ink");
    ui_set(ui, "cortex-opacity", "auto");
}

static bool handle_ink(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (!event_is_key(event, 'k')) return false;
    toggle_ink(ui);
    return true;
}

static void show_ink(Ui *ui, void *state, Panel *panel) {
    (void)state;
    bool is_ink = ui->scene->plan.medium.is_hatched;
    panel->help = "Draw in black lines and dots on white (key K; --style ink)";
    if (panel_switch(panel, "Pen and ink", &is_ink)) toggle_ink(ui);
    if (is_ink) panel_settings(ui, panel, "Ink");
}

static const KeyHelp ink_keys[] = {{"K", "Pen and ink"}, {0}};

const Tool ink_tool = {"ink",
                       .shelf = SHELF_PICTURE,
                       .handle = handle_ink,
                       .section = "Ink",
                       .panel = show_ink,
                       .keys = ink_keys};
