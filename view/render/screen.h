/* Framebuffers that hold finished pixels, with premultiplied alpha. */
#pragma once

#include <stdint.h>

#include "common/arena.h"
#include "common/vec3.h"

typedef struct Screen Screen;

/* One in memory, and the window's own. */
Screen *screen_create(Arena *arena);
Screen *screen_of_window(Arena *arena);

/* Gives it a size, fills it with a colour or with nothing, and binds it. */
void screen_begin(Screen *screen, int width, int height, Vec3 color, bool is_opaque);
void screen_bind(const Screen *screen);

/* Into the top left of `to`, which is left bound. */
void screen_copy(const Screen *from, const Screen *to);

/* From the top row down, with alpha no longer premultiplied. `row_size` is in bytes. */
void screen_read(const Screen *screen, uint8_t *rgba, size_t row_size);

/* Returns once all that was asked for has been drawn. */
void screen_wait(void);
