/* An OpenGL 3.3 context that needs no display; with SULCUS_OPENGL=es, one of OpenGL ES 3.0. */
#pragma once

#include "common/arena.h"
#include "common/error.h"

/* Leaves it current until the arena is freed. It has no default framebuffer. */
bool egl_open(Arena *arena, Error *error);
