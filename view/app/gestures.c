/* The frame gestures of Svetachov 2010, chapter 4 and section 5.4.
 *
 * Whenever a finger comes or goes, the state follows from where the remaining fingers came down,
 * so a wrong touch is undone by lifting it. A state at rest becomes a moving one by the direction
 * of the first motion. A lifted finger counts as down for a moment longer, and a touch near it in
 * that time carries on its gesture; that needs no timer, since it is judged at the next touch.
 *
 * Departures: two fingers inside pinch, turn and pan, and place the boxes only if they are lifted
 * without having moved. */
#include "view/app/gestures.h"

#include <string.h>

#include "view/layers/navigation.h"

static const double LIFT_FORGIVEN_S = 0.15, LONGEST_TAP_S = 0.25, DOUBLE_TAP_S = 0.4;
static const float SAME_PLACE_SLOPS = 5;     /* how near a finger must come down again */
static const float DOUBLINGS_PER_HEIGHT = 3; /* of the zoom from a corner */

static float clockwise_angle(Point from, Point to) {
    return atan2f(point_cross(from, to), point_dot(from, to));
}

FrameArea gestures_area(const GestureView *view, Point at) {
    float from_upright = min_float(at.x, view->width - at.x);
    float from_level = min_float(at.y, view->height - at.y);
    if (view->border <= 0 || min_float(from_upright, from_level) >= view->border)
        return AREA_INSIDE;
    if (max_float(from_upright, from_level) < 2 * view->border) return AREA_CORNER;
    return from_upright < from_level ? AREA_UPRIGHT_SIDE : AREA_LEVEL_SIDE;
}

/* ---- Fingers come and go ---- */

static GestureState state_at_rest(const Gestures *gestures) {
    const Finger *fingers = gestures->fingers;
    if (gestures->finger_count == 0) return GESTURE_IDLE;
    if (gestures->finger_count == 1) {
        if (fingers[0].area == AREA_INSIDE) return GESTURE_INSIDE;
        return fingers[0].area == AREA_CORNER ? GESTURE_ZOOM : GESTURE_SIDE;
    }
    int inside = (fingers[0].area == AREA_INSIDE) + (fingers[1].area == AREA_INSIDE);
    if (gestures->finger_count > 2 || inside == 0) return GESTURE_INVALID;
    return inside == 2 ? GESTURE_PAIR : GESTURE_CHOOSE_PLANE;
}

static void start_afresh(Gestures *gestures) {
    gestures->state = state_at_rest(gestures);
    gestures->may_tap = false;
    for (int i = 0; i < gestures->finger_count; i++)
        gestures->fingers[i].applied = gestures->fingers[i].at;
}

static void remove_finger(Gestures *gestures, Finger *finger) {
    const Finger *last = &gestures->fingers[--gestures->finger_count];
    memmove(finger, finger + 1, (size_t)(last - finger) * sizeof *finger);
    start_afresh(gestures);
}

static void forget_lifted_before(Gestures *gestures, double time) {
    for (int i = gestures->finger_count - 1; i >= 0; i--)
        if (gestures->fingers[i].lifted && gestures->fingers[i].up_time < time)
            remove_finger(gestures, &gestures->fingers[i]);
}

static bool resume_finger(Gestures *gestures, const GestureView *view, Touch touch) {
    for (int i = 0; i < gestures->finger_count; i++) {
        Finger *finger = &gestures->fingers[i];
        if (!finger->lifted || point_distance(touch.at, finger->at) > SAME_PLACE_SLOPS * view->slop)
            continue;
        finger->lifted = false;
        finger->id = touch.id;
        finger->at = finger->applied = touch.at;
        return true;
    }
    return false;
}

static void finger_down(Gestures *gestures, const GestureView *view, Touch touch) {
    if (resume_finger(gestures, view, touch)) return;
    forget_lifted_before(gestures, INFINITY);
    if (gestures->finger_count == GESTURE_MOST_FINGERS) return;

    gestures->fingers[gestures->finger_count++] = (Finger){.id = touch.id,
                                                           .area = gestures_area(view, touch.at),
                                                           .landed = touch.at,
                                                           .at = touch.at,
                                                           .down_time = touch.time};
    start_afresh(gestures);
    gestures->may_tap = true;
    if (gestures->state == GESTURE_INSIDE && view->over_a_box) gestures->state = GESTURE_BOX;
}

static GestureAction tap(Gestures *gestures, const GestureView *view, Touch touch) {
    bool is_second =
        gestures->has_tapped && touch.time - gestures->last_tap.time <= DOUBLE_TAP_S &&
        point_distance(touch.at, gestures->last_tap.at) <= SAME_PLACE_SLOPS * view->slop;
    gestures->has_tapped = !is_second;
    gestures->last_tap = touch;
    return (GestureAction){.kind = is_second ? ACTION_DOUBLE_TAP : ACTION_TAP, .at = touch.at};
}

static GestureAction finger_up(Gestures *gestures, const GestureView *view, Finger *finger,
                               Touch touch) {
    GestureAction action = {ACTION_NONE};
    bool is_alone_inside = gestures->finger_count == 1 && finger->area == AREA_INSIDE;
    touch.at = finger->at;
    if (gestures->may_tap && gestures->state == GESTURE_PAIR && view->selecting)
        action = (GestureAction){.kind = ACTION_PLACE_BOXES,
                                 .at = gestures->fingers[0].at,
                                 .second = gestures->fingers[1].at};
    else if (gestures->may_tap && is_alone_inside &&
             touch.time - finger->down_time <= LONGEST_TAP_S)
        action = tap(gestures, view, touch);

    /* A tap's lift is meant, and so is one that corrects a wrong touch. */
    if (action.kind != ACTION_NONE || gestures->state == GESTURE_INVALID) {
        remove_finger(gestures, finger);
    } else {
        finger->lifted = true;
        finger->up_time = touch.time;
        gestures->may_tap = false;
    }
    return action;
}

/* ---- Fingers move ---- */

static void leave_rest(Gestures *gestures, const GestureView *view, const Finger *finger) {
    Point motion = point_sub(finger->at, finger->applied);
    if (point_length(motion) <= view->slop) return;
    gestures->may_tap = false;
    if (gestures->state == GESTURE_INSIDE) {
        gestures->state = GESTURE_TRACKBALL;
    } else if (gestures->state == GESTURE_PAIR) {
        gestures->state = GESTURE_PINCH;
    } else if (gestures->state == GESTURE_SIDE) {
        bool is_upright = fabsf(motion.y) > fabsf(motion.x);
        bool is_along = is_upright == (finger->area == AREA_UPRIGHT_SIDE);
        gestures->state = is_along ? GESTURE_ROLL : GESTURE_PAN;
    } else if (gestures->state == GESTURE_CHOOSE_PLANE && finger->area == AREA_INSIDE) {
        gestures->state = GESTURE_MOVE_PLANE;
        gestures->axis = seen_axis_nearest(view->axes, motion);
    }
}

/* Towards the middle zooms in from the top corners and out from the bottom ones. Taking the
 * Manhattan distance makes any path there as good as another. */
static float corner_zoom(const GestureView *view, const Finger *finger, Point shift) {
    bool is_left = finger->landed.x < view->width / 2, is_top = finger->landed.y < view->height / 2;
    float inward = (is_left ? shift.x : -shift.x) + (is_top ? shift.y : -shift.y);
    return exp2f((is_top ? inward : -inward) / view->height * DOUBLINGS_PER_HEIGHT);
}

/* Keeps what is under the two fingers under them. */
static GestureAction pinch(Finger *fingers, const GestureView *view) {
    Point before = point_sub(fingers[1].applied, fingers[0].applied);
    Point after = point_sub(fingers[1].at, fingers[0].at);
    Point pivot = point_halfway(fingers[0].applied, fingers[1].applied);
    GestureAction action = {.kind = ACTION_TRANSFORM,
                            .at = pivot,
                            .shift = point_sub(point_halfway(fingers[0].at, fingers[1].at), pivot),
                            .zoom = max_float(point_length(after), view->slop) /
                                    max_float(point_length(before), view->slop),
                            .roll_radians = clockwise_angle(before, after)};
    for (int i = 0; i < 2; i++) fingers[i].applied = fingers[i].at;
    return action;
}

static GestureAction follow_finger(const Gestures *gestures, const GestureView *view,
                                   const Finger *finger) {
    Point middle = {view->width / 2, view->height / 2};
    Point shift = point_sub(finger->at, finger->applied);
    GestureAction action = {.kind = ACTION_TRANSFORM, .at = middle, .zoom = 1};
    switch (gestures->state) {
    case GESTURE_TRACKBALL: return (GestureAction){.kind = ACTION_ROTATE, .shift = shift};
    case GESTURE_BOX:
        if (gestures->may_tap) break;
        return (GestureAction){.kind = ACTION_MOVE_BOX, .shift = shift};
    case GESTURE_MOVE_PLANE:
        if (finger->area != AREA_INSIDE) break;
        return (GestureAction){.kind = ACTION_MOVE_PLANE, .shift = shift, .axis = gestures->axis};
    case GESTURE_PAN: action.shift = shift; return action;
    case GESTURE_ZOOM: action.zoom = corner_zoom(view, finger, shift); return action;
    case GESTURE_ROLL:
        action.roll_radians =
            clockwise_angle(point_sub(finger->applied, middle), point_sub(finger->at, middle));
        return action;
    default: break;
    }
    return (GestureAction){ACTION_NONE};
}

static GestureAction finger_moved(Gestures *gestures, const GestureView *view, Finger *finger,
                                  Touch touch) {
    finger->at = touch.at;
    leave_rest(gestures, view, finger);
    if (gestures->state == GESTURE_PINCH) return pinch(gestures->fingers, view);
    GestureAction action = follow_finger(gestures, view, finger);
    if (action.kind != ACTION_NONE) finger->applied = finger->at;
    return action;
}

static Finger *find_finger(Gestures *gestures, int id) {
    for (int i = 0; i < gestures->finger_count; i++)
        if (gestures->fingers[i].id == id && !gestures->fingers[i].lifted)
            return &gestures->fingers[i];
    return NULL;
}

GestureAction gestures_touch(Gestures *gestures, const GestureView *view, Touch touch) {
    forget_lifted_before(gestures, touch.time - LIFT_FORGIVEN_S);
    Finger *finger = find_finger(gestures, touch.id);
    if (touch.phase == TOUCH_DOWN) {
        if (finger) remove_finger(gestures, finger); /* its lift was lost */
        finger_down(gestures, view, touch);
    } else if (finger) {
        return touch.phase == TOUCH_UP ? finger_up(gestures, view, finger, touch)
                                       : finger_moved(gestures, view, finger, touch);
    }
    return (GestureAction){ACTION_NONE};
}
