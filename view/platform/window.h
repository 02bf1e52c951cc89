/* The window, with its OpenGL 3.3 context. */
#pragma once

#include "common/error.h"
#include "view/layers/event.h"

typedef struct AppWindow AppWindow;

/* Leaves its context current until the arena is freed. A width of 0 suits it to the screen. */
bool window_open(Arena *arena, int width, int height, AppWindow **opened, Error *error);

void window_set_title(AppWindow *window, const char *title);
WindowSize window_size(const AppWindow *window);
bool window_is_closed(const AppWindow *window);

/* Sleeps until something happens, or for `seconds` (which may be 0, or INFINITY), and returns the
 * events since the last call, kept in `arena`. Of a run of moves, the last is kept. */
EventList window_wait(AppWindow *window, Arena *arena, double seconds);

/* Adds an event, stamps it with the time and wakes the wait. Any thread may call it. */
void window_post(AppWindow *window, Event event);

/* Shows what has been drawn. */
void window_present(AppWindow *window);
