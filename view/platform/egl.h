/* An OpenGL 3.3 context that needs no display. */
#pragma once

#include "common/arena.h"
#include "common/error.h"

/* Leaves it current until the arena is freed. It has no default framebuffer. */
bool egl_open(Arena *arena, Error *error);
