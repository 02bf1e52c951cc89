/* Carries frames from the app's OpenGL context to the window's, through memory, since the two share
 * nothing. Its OpenGL objects go with the window's context. */
#pragma once

#include "view/app/task.h"
#include "view/layers/event.h"

typedef struct Presenter Presenter;

Presenter *presenter_create(Arena *arena);

/* In the app's context: keeps a copy of the bound framebuffer, which has this size. */
void presenter_take(Presenter *presenter, int width, int height);

/* In the window's: draws the latest copy, and the notice over the middle of the picture's top. */
void presenter_draw(Presenter *presenter, WindowSize size, Notice notice, int picture_width);
