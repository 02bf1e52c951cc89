/* Draws canvases with OpenGL. */
#pragma once

#include "view/canvas/canvas.h"
#include "view/gpu/program.h"

typedef struct Painter Painter;

Painter *painter_create(Arena *arena);

/* The part of the whole picture that a framebuffer holds, in pixels from the top left. */
typedef struct {
    int x, y, width, height;
} Tile;

/* Blends over the bound framebuffer, whose alpha is premultiplied. */
bool painter_draw(Painter *painter, const Canvas *canvas, float pixels_per_point, Tile tile,
                  Error *error);
