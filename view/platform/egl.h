/* An OpenGL 3.3 context that needs no display; with SULCUS_OPENGL=es, one of OpenGL ES 3.0. */
#pragma once

#include "common/arena.h"
#include "common/error.h"

/* Leaves it current until the arena is freed. It has no default framebuffer. */
bool egl_open(Arena *arena, Error *error);

/* A context of Mesa's software renderer, with threads of its own to draw in, for use beside a
 * window's. It lasts until the arena is freed; NULL if there is none to be had. */
typedef struct SoftwareContext SoftwareContext;

SoftwareContext *egl_create_software(Arena *arena);
bool egl_make_current(const SoftwareContext *own);

/* Whether one of Mesa's switches in the environment is on, as Mesa reads it. */
bool egl_mesa_flag_is_on(const char *variable);
