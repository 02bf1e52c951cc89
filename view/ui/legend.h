/* The parts of the legend that a sheet of views draws for itself. */
#pragma once

#include "view/ui/ui.h"

/* The colour bars side by side, in as many rows as they need. */
float legend_strip_height(const Ui *ui, float width);
void legend_draw_strip(const Ui *ui, Canvas *canvas, Point corner, float width);

void legend_draw_caption(const Ui *ui, Canvas *canvas, const char *caption);
