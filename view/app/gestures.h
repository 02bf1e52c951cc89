/* Frame gestures: a state machine that turns touch points into what they ask for. It knows no
 * scene and no window. Places are in points from the top left, and times in seconds. */
#pragma once

#include "view/canvas/point.h"

typedef enum { TOUCH_DOWN, TOUCH_MOVE, TOUCH_UP } TouchPhase;

typedef struct {
    TouchPhase phase;
    int id;
    Point at; /* not read for TOUCH_UP */
    double time;
} Touch;

/* What the machine must know of the picture at the time of a touch. */
typedef struct {
    float width, height;
    float border; /* the frame's thickness; 0 for no frame */
    float slop;   /* how far a finger may wander and still be at rest */

    /* Each world axis as seen: of length 1 in the view plane, and 0 if it points at the eye. */
    Point axes[3];

    bool selecting;  /* the fibre selection's boxes are shown */
    bool over_a_box; /* this touch is on one of them */
} GestureView;

typedef enum {
    GESTURE_IDLE,
    GESTURE_INSIDE, /* one finger at rest inside the frame */
    GESTURE_TRACKBALL,
    GESTURE_BOX,  /* one finger drags a box */
    GESTURE_SIDE, /* one finger at rest on a side: across it will pan, along it will roll */
    GESTURE_PAN,
    GESTURE_ROLL,
    GESTURE_ZOOM,         /* one finger from a corner */
    GESTURE_CHOOSE_PLANE, /* one finger holds the frame, and a second is at rest inside */
    GESTURE_MOVE_PLANE,
    GESTURE_PAIR, /* two fingers at rest inside */
    GESTURE_PINCH,
    GESTURE_INVALID /* does nothing, until the fingers make sense again */
} GestureState;

typedef enum {
    ACTION_NONE,
    ACTION_ROTATE,      /* the trackball, by `shift` */
    ACTION_TRANSFORM,   /* `zoom` and `roll` about `at`, then `shift` */
    ACTION_MOVE_PLANE,  /* the plane across `axis`, by as much of `shift` as lies along that axis */
    ACTION_MOVE_BOX,    /* the box that was touched, by `shift` */
    ACTION_PLACE_BOXES, /* under `at` and `second` */
    ACTION_TAP,         /* at `at` */
    ACTION_DOUBLE_TAP
} GestureActionKind;

typedef struct {
    GestureActionKind kind;
    Point at, second, shift;
    float zoom;         /* above 1 enlarges */
    float roll_radians; /* clockwise */
    int axis;
} GestureAction;

typedef enum {
    AREA_INSIDE,
    AREA_UPRIGHT_SIDE, /* left or right */
    AREA_LEVEL_SIDE,   /* top or bottom */
    AREA_CORNER
} FrameArea;

typedef struct {
    int id;
    FrameArea area; /* where it came down */
    Point landed, at;
    Point applied; /* how far its motion has been acted on */
    double down_time, up_time;
    bool lifted; /* but it may yet come back */
} Finger;

enum { GESTURE_MOST_FINGERS = 10 };

/* Start from {0}. */
typedef struct {
    GestureState state;
    Finger fingers[GESTURE_MOST_FINGERS]; /* in the order that they came down */
    int finger_count;
    int axis; /* of the plane that is being moved */
    bool may_tap, has_tapped;
    Touch last_tap;
} Gestures;

GestureAction gestures_touch(Gestures *gestures, const GestureView *view, Touch touch);

FrameArea gestures_area(const GestureView *view, Point at);
