/* A watch lets whoever waits for a drawing break it off. Once it has stopped, draw calls are left
 * out and program_use fails, so a pass must not keep what it drew then for a later frame. Without a
 * window there is none, and all of these take NULL. */
#pragma once

#include "view/gpu/gpu.h"

/* In samples or triangles: some 10 ms of a software renderer's time. */
enum { WATCH_PIECE = 1 << 16 };

typedef struct Watch {
    bool (*wants_stop)(struct Watch *watch);
    bool is_close; /* work is waited for piece by piece, so that little is left when it stops */
    bool is_stopped;

    /* How far the work has come. */
    int compiled_count;
    double read_pixels;

    size_t unfenced_work;
    GLsync fence;
} Watch;

/* The checkpoint after a draw call of so many samples or triangles. False if no more is wanted. */
bool watch_goes_on(Watch *watch, size_t work);

/* A checkpoint that fails if the drawing has been stopped. */
bool watch_check(Watch *watch, Error *error);

/* The same, after a finished part of a figure has been read back. */
bool watch_count_read(Watch *watch, int width, int height, Error *error);

/* Draws the bound triangle that covers the screen: under a close watch, strip by strip. */
void watch_draw_screen(Watch *watch);
