/* The viewer as a whole, with or without a window: it takes events, lets time pass, and draws. The
 * picture fills the window from its top left, and the panel stands at its right. */
#pragma once

#include "view/app/command.h"
#include "view/app/panel.h"
#include "view/app/picture.h"

typedef struct App {
    Arena *arena;
    Graphics *graphics;
    Ui *ui;                     /* replaced when a bundle is dropped */
    const ViewCommand *command; /* NULL once a dropped file replaces what it opened */
    WindowSize size;
    PanelState panel;

    Motion motion;
    bool is_stale;   /* something may have changed since the window was drawn */
    bool is_exposed; /* the window has lost what it showed */

    /* The pointer, in the window's units. */
    Point pointer, press;
    bool is_held[BUTTON_COUNT], has_dragged;
    Event last_click;

    bool is_touching_panel; /* one finger works the panel, as the left button does */
    int panel_touch;

    struct Display *display;
} App;

/* The graphics and the command must outlive `arena`. Files that are no bundle begin to be baked,
 * and open as time passes, or when they are awaited. */
bool app_open(Arena *arena, Graphics *graphics, const ViewCommand *command, App **app,
              Error *error);
bool app_await_baking(App *app, Error *error);

void app_resize(App *app, WindowSize size);

/* The size of a window whose picture has this size, in the window's units. */
WindowSize app_size_for(int width, int height, float pixels_per_unit);

/* None of these fails: what goes wrong is left for ui_check. */
void app_handle(App *app, Event event);
void app_advance(App *app, double now_seconds);

/* A figure may take longer to save than its message stays. After events, this lets a message that
 * they brought count its time from now. */
void app_show_message_from(App *app, double now_seconds);

static inline bool app_is_dragging(const App *app) {
    return app->is_held[BUTTON_LEFT] || app->is_held[BUTTON_RIGHT] || app->is_held[BUTTON_MIDDLE];
}
