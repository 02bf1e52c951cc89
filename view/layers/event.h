/* What the user does. The window and a script make the same events. */
#pragma once

#include "common/arena.h"
#include "view/canvas/point.h"

typedef enum {
    EVENT_MOVE, /* the pointer */
    EVENT_PRESS,
    EVENT_RELEASE,
    EVENT_CLICK, /* follows the release of a button that was not dragged */
    EVENT_LEAVE,
    EVENT_WHEEL,
    EVENT_KEY,
    EVENT_TOUCH_DOWN,
    EVENT_TOUCH_MOVE,
    EVENT_TOUCH_UP,
    EVENT_DROP,  /* a file */
    EVENT_EXPOSE /* the window changed its size, or must be drawn again */
} EventKind;

typedef enum { BUTTON_LEFT, BUTTON_RIGHT, BUTTON_MIDDLE, BUTTON_COUNT } Button;

enum { MODIFIER_SHIFT = 1, MODIFIER_CONTROL = 2, MODIFIER_ALT = 4 };

/* A key that types a character is that character, such as 'l', 'L' or '?', whatever the keyboard's
 * layout; with Control it is in lower case. The others follow the last of Unicode. */
enum {
    KEY_ESCAPE = 0x110000,
    KEY_ENTER,
    KEY_TAB,
    KEY_BACKSPACE,
    KEY_DELETE,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_UP,
    KEY_DOWN,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_HOME,
    KEY_END
};

typedef struct {
    EventKind kind;
    double seconds; /* only differences mean anything */
    int modifiers;

    /* Of the pointer or the finger, from the top left. The window and scripts give it in the
     * window's units; tools get it in the points of their canvas. */
    Point position;
    Point motion; /* tools get this with EVENT_MOVE: the way since the last position */

    Button button;    /* that was pressed, released or clicked; in a move, that is held */
    bool is_dragging; /* a move with a button held */
    int click_count;  /* 2 for the second click of a double one */
    float wheel;      /* notches; positive is away from the user */
    int key;
    int touch; /* tells the fingers apart */
    const char *path;
} Event;

typedef LIST(Event) EventList;

/* The size of a window, real or scripted. */
typedef struct {
    int width, height;      /* in the window's units */
    int pixels_x, pixels_y; /* of its framebuffer */
    float pixels_per_point; /* how large the desktop wants controls and text */
} WindowSize;

static inline bool event_is_touch(const Event *event) {
    return event->kind >= EVENT_TOUCH_DOWN && event->kind <= EVENT_TOUCH_UP;
}

/* Whether it is this key, with neither Control nor Alt; and with Control. */
static inline bool event_is_key(const Event *event, int key) {
    return event->kind == EVENT_KEY && event->key == key && !(event->modifiers & ~MODIFIER_SHIFT);
}

static inline bool event_is_shortcut(const Event *event, int key) {
    return event->kind == EVENT_KEY && event->key == key && (event->modifiers & MODIFIER_CONTROL);
}

static inline bool event_is_undo(const Event *event) {
    return event_is_shortcut(event, 'z') && !(event->modifiers & MODIFIER_SHIFT);
}

static inline bool event_is_redo(const Event *event) {
    return event_is_shortcut(event, 'y') ||
           (event_is_shortcut(event, 'z') && !event_is_undo(event));
}

/* A click of the left button. */
static inline bool event_clicks_in(const Event *event, Rect rect) {
    return event->kind == EVENT_CLICK && event->button == BUTTON_LEFT &&
           rect_contains(rect, event->position);
}

/* Whether its button and modifiers are those that pan a view. */
static inline bool event_pans(const Event *event) {
    return event->button != BUTTON_LEFT || (event->modifiers & MODIFIER_SHIFT);
}
