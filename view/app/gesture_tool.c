/* The frame gestures, applied to the scene. gestures.c recognises them.
 *
 * The mouse is a finger when it starts on the frame. A click on the frame leaves that finger lying
 * there, so that the next drag inside is the second one. */
#include "view/app/gestures.h"
#include "view/app/tools.h"
#include "view/layers/fibers/zones.h"
#include "view/layers/navigation.h"

static const float BORDER_POINTS = 36, SLOP_POINTS = 8, HINT_POINTS = 56;
static const Rgba AXIS_COLORS[3] = {{240, 84, 76, 255}, {72, 200, 96, 255}, {84, 132, 255, 255}};

enum { MOUSE_FIRST = -1, MOUSE_SECOND = -2 }; /* as the ids of fingers */

typedef struct {
    Gestures gestures;
    bool was_touched;
    int zone;         /* that the finger drags */
    int mouse_finger; /* that the held button is, or 0 */
    bool is_latched;
} GestureTool;

static bool has_frame(const Ui *ui, const GestureTool *tool) {
    int setting = ui->settings->gesture_frame;
    return setting == GESTURE_FRAME_ON || (setting == GESTURE_FRAME_AUTO && tool->was_touched);
}

static GestureView view_of(const Ui *ui, const GestureTool *tool) {
    GestureView view = {ui->stage.width, ui->stage.height, has_frame(ui, tool) ? BORDER_POINTS : 0,
                        SLOP_POINTS, .selecting = fibers_of(ui)->zone_count > 0};
    for (int axis = 0; axis < 3; axis++) view.axes[axis] = ui_seen_axis(ui, axis);
    return view;
}

static Point stage_origin(const Ui *ui) {
    return (Point){ui->stage.x, ui->stage.y};
}

/* ---- Acting ---- */

/* Zoom and roll work about the middle, so the pan comes first and allows for them. */
static void transform(Ui *ui, const GestureAction *action) {
    Point middle = rect_center(ui->stage);
    Point goal = point_sub(point_add(action->at, action->shift), middle);
    Point unturned = point_turned(goal, action->roll_radians);
    Point shift = point_sub(point_step(middle, unturned, 1 / action->zoom), action->at);
    if (point_length(shift) > 1e-3f) navigate_pan(ui, shift);
    navigate_zoom(ui, middle, action->zoom);
    float *roll = &ui->settings->roll;
    *roll = remainderf(*roll - action->roll_radians * (float)(180 / PI), 360);
}

static void click(Ui *ui, Point at) {
    Event event = {EVENT_CLICK, ui->seconds, .position = at, .click_count = 1};
    ui->last_press = at;
    tools_handle_after(ui, &gesture_tool, &event);
}

static void act(Ui *ui, const GestureTool *tool, GestureAction action) {
    action.at = point_add(action.at, stage_origin(ui));
    action.second = point_add(action.second, stage_origin(ui));
    switch (action.kind) {
    case ACTION_NONE: break;
    case ACTION_ROTATE: navigate_orbit(ui, action.shift); break;
    case ACTION_TRANSFORM: transform(ui, &action); break;
    case ACTION_MOVE_PLANE:
        cut_move_along(ui, action.axis, ui_axis_mm(ui, action.axis, action.shift));
        break;
    case ACTION_MOVE_BOX: zone_drag(ui, tool->zone, action.shift, -1); break;
    case ACTION_PLACE_BOXES: zone_drop_pair(ui, action.at, action.second); break;
    case ACTION_TAP: click(ui, action.at); break;
    case ACTION_DOUBLE_TAP: zone_toggle_selection(ui); break;
    }
}

/* ---- Events ---- */

static void feed(Ui *ui, GestureTool *tool, TouchPhase phase, int id, const Event *event) {
    GestureView view = view_of(ui, tool);
    int zone = phase == TOUCH_DOWN ? zone_under(ui, event->position) : -1;
    if (zone >= 0) tool->zone = zone;
    view.over_a_box = zone >= 0;
    Touch touch = {phase, id, point_sub(event->position, stage_origin(ui)), event->seconds};
    act(ui, tool, gestures_touch(&tool->gestures, &view, touch));
}

static bool press(Ui *ui, GestureTool *tool, const Event *event) {
    GestureView view = view_of(ui, tool);
    bool is_inside =
        gestures_area(&view, point_sub(event->position, stage_origin(ui))) == AREA_INSIDE;
    if (!rect_contains(ui->stage, event->position) || (is_inside && !tool->is_latched))
        return false;
    tool->mouse_finger = is_inside ? MOUSE_SECOND : MOUSE_FIRST;
    feed(ui, tool, TOUCH_DOWN, tool->mouse_finger, event);
    return true;
}

/* A button is never lifted by accident, so there is nothing to forgive. */
static void release(GestureTool *tool) {
    tool->is_latched = !tool->is_latched && tool->gestures.may_tap;
    if (!tool->is_latched) tool->gestures = (Gestures){0};
    tool->mouse_finger = 0;
}

static bool handle_mouse(Ui *ui, GestureTool *tool, const Event *event) {
    if (event->kind == EVENT_MOVE && tool->mouse_finger) {
        feed(ui, tool, TOUCH_MOVE, tool->mouse_finger, event);
        return true;
    }
    if (event->button != BUTTON_LEFT) return false;
    if (event->kind == EVENT_RELEASE && tool->mouse_finger) {
        release(tool);
        return true;
    }
    if (!has_frame(ui, tool)) return false;
    if (event->kind == EVENT_PRESS) return press(ui, tool, event);
    if (event->kind != EVENT_CLICK) return false;
    if (event->click_count == 2 && !tool->is_latched) zone_toggle_selection(ui);
    return event->click_count == 2 || tool->is_latched;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    GestureTool *tool = state;
    if (event_is_touch(event)) {
        TouchPhase phase = event->kind == EVENT_TOUCH_DOWN ? TOUCH_DOWN
                           : event->kind == EVENT_TOUCH_UP ? TOUCH_UP
                                                           : TOUCH_MOVE;
        tool->was_touched = true;
        feed(ui, tool, phase, event->touch, event);
        return true;
    }
    if (!event_is_key(event, 'g')) return handle_mouse(ui, tool, event);
    ui->settings->gesture_frame = has_frame(ui, tool) ? GESTURE_FRAME_OFF : GESTURE_FRAME_ON;
    *tool = (GestureTool){0};
    return true;
}

/* ---- The frame and its hints ---- */

static void draw_frame(const Ui *ui, Canvas *canvas, float strength) {
    Rect stage = ui->stage;
    float border = BORDER_POINTS, corner = 2 * BORDER_POINTS;
    canvas_outline(canvas, stage, 0, border, rgba_faded(ui_ink(ui), strength));
    for (int i = 0; i < 4; i++) {
        Point inward = {i & 1 ? -1 : 1, i & 2 ? -1 : 1};
        Point tip = {stage.x + (i & 1 ? stage.width : 0), stage.y + (i & 2 ? stage.height : 0)};
        Point bend = point_step(tip, inward, border / 2);
        Point path[] = {
            {tip.x + inward.x * corner, bend.y}, bend, {bend.x, tip.y + inward.y * corner}};
        canvas_path(canvas, path, COUNT_OF(path), border, rgba_faded(ui_ink(ui), strength));
        canvas_text(canvas, bend,
                    (TextStyle){rgba_faded(ui_ink(ui), 0.6f), .size = TEXT_SIZE_LARGE,
                                .align = ALIGN_CENTER},
                    i & 2 ? "−" : "+");
    }
}

/* A line both ways from the finger, named at its forward end. */
static void draw_way(const Ui *ui, Canvas *canvas, Point at, Point way, Rgba color,
                     const char *name) {
    Point unit = point_towards((Point){0, 0}, way);
    canvas_line(canvas, point_step(at, unit, -HINT_POINTS), point_step(at, unit, HINT_POINTS), 3,
                color);
    Point label = rect_nearest(rect_padded(ui->stage, -BORDER_POINTS / 2),
                               point_step(at, unit, HINT_POINTS + 18));
    canvas_text(canvas, label, (TextStyle){color, ui_paper(ui), .align = ALIGN_CENTER}, name);
}

static void draw_hints(const Ui *ui, const GestureTool *tool, Canvas *canvas) {
    const Gestures *gestures = &tool->gestures;
    GestureView view = view_of(ui, tool);
    for (int i = 0; i < gestures->finger_count; i++) {
        const Finger *finger = &gestures->fingers[i];
        Point at = point_add(finger->at, stage_origin(ui));
        if (finger->lifted) continue;
        if (gestures->state == GESTURE_SIDE && !tool->is_latched) {
            bool is_upright = finger->area == AREA_UPRIGHT_SIDE;
            Point inward = point_sub(rect_center(ui->stage), at);
            Point across = {copysignf(1, inward.x), 0}, down = {0, copysignf(1, inward.y)};
            draw_way(ui, canvas, at, across, ui_ink(ui), is_upright ? "Pan" : "Roll");
            draw_way(ui, canvas, at, down, ui_ink(ui), is_upright ? "Roll" : "Pan");
        }
        for (int axis = 0; axis < 3 && finger->area == AREA_INSIDE; axis++)
            if (gestures->state == GESTURE_CHOOSE_PLANE
                    ? seen_axis_is_usable(view.axes, axis)
                    : gestures->state == GESTURE_MOVE_PLANE && axis == gestures->axis)
                draw_way(ui, canvas, at, view.axes[axis], AXIS_COLORS[axis],
                         (const char *[]){"x", "y", "z"}[axis]);
    }
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    const GestureTool *tool = state;
    if (ui->is_figure || !has_frame(ui, tool)) return;
    bool is_held = false;
    for (int i = 0; i < tool->gestures.finger_count; i++)
        is_held |=
            tool->gestures.fingers[i].area != AREA_INSIDE && !tool->gestures.fingers[i].lifted;
    draw_frame(ui, canvas, is_held ? 0.16f : 0.06f);
    draw_hints(ui, tool, canvas);
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    panel_setting(ui, panel, "gesture_frame");
    panel_note(panel, "From a side, drag inwards to pan or along it to roll. From a corner, zoom. "
                      "Hold or click the frame, then drag inside to move a cutting plane.");
}

static const KeyHelp keys[] = {{"G", "The frame for gestures"}, {0}};

const Tool gesture_tool = {"gestures",         sizeof(GestureTool), PRECEDENCE_TOUCH,
                           SHELF_PICTURE,      .handle = handle,    .overlay = overlay,
                           .section = "Touch", .panel = show_panel, .keys = keys};
