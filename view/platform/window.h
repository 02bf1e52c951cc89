/* The window. A thread of its own takes its events and shows the latest frame, with a notice while
 * the app is busy, so that it answers whatever the app does. The two share only what is passed to
 * these functions, which are for the app's thread. */
#pragma once

#include "view/app/task.h"
#include "view/layers/event.h"

typedef struct AppWindow AppWindow;

/* Begins to open it, and returns once window_size tells what it is likely to be. A width of 0
 * suits it to the screen. */
bool window_start(Arena *arena, int width, int height, AppWindow **started, Error *error);

/* Waits until it is open. Until the same arena is freed, it leaves an OpenGL 3.3 context current,
 * which has no framebuffer of its own to draw in. */
bool window_await(Arena *arena, AppWindow *window, Error *error);

/* For a program that has started GLFW itself and opens no window: makes the context that a window
 * would get, and leaves it current. */
bool window_try_unseen(Error *error);

void window_set_title(AppWindow *window, const char *title);
WindowSize window_size(AppWindow *window);
bool window_is_closed(AppWindow *window);

/* Sleeps until something happens, or for `seconds` (which may be 0, or INFINITY), and returns the
 * events since the last call, kept in `arena`. Of a run of moves, the last is kept. */
EventList window_wait(AppWindow *window, Arena *arena, double seconds);

/* Adds an event, stamps it with the time and wakes the wait. Any thread may call it. */
void window_post(AppWindow *window, Event event);

/* Shows what has been drawn in the bound framebuffer, which has this size. */
void window_present(AppWindow *window, int width, int height);

/* Tells the AppWindow what the app is busy with. */
Backlog window_tell(void *window, const Task *task);
