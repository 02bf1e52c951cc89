/* What a window shows of a bundle until its first picture is ready. */
#pragma once

#include "view/app/picture.h"

/* The stage with the cortex in plain grey, where the picture will have it, from the bottom row up.
 * It has no pixels if something else stands in for the cortex. It needs no OpenGL. */
bool preview_make(Arena *arena, const Ui *ui, Bitmap *preview, Error *error);

/* Makes the screen hold it, on the paper. It needs no shader. */
void preview_draw(const Ui *ui, Bitmap preview, Screen *screen);

/* Says that it is not the picture, so that nobody takes it for a brain without activation. */
void preview_mark(const Ui *ui, bool is_halted, Canvas *canvas);
