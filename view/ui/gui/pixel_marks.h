/* A canvas's marks as they are drawn at one scale. */
#pragma once

#include "view/ui/gui/canvas.h"

/* The same drawing in pixels. Boxes and text start on whole pixels, so that they are crisp. Discs
 * and rings have become closed paths, a halo is copies of its text, and an outline's rectangle is
 * the middle of its line. */
Canvas pixel_marks(Arena *arena, const Canvas *canvas, float pixels_per_point);
