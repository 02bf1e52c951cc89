/* The parts of the legend that a sheet of views draws for itself. */
#pragma once

#include "view/ui/ui.h"

/* The colour bars side by side, from the top of the canvas. Returns their height. */
float legend_draw_strip(Ui *ui, Canvas *canvas, float width);

void legend_draw_caption(const Ui *ui, Canvas *canvas, const char *caption);
