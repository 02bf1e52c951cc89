/* The parts of the legend that a sheet of views, or another tool, draws for itself. */
#pragma once

#include "view/ui/ui.h"

/* The colour bars side by side, in as many rows as they need. */
float legend_strip_height(const Ui *ui, float width);
void legend_draw_strip(const Ui *ui, Canvas *canvas, Point corner, float width);

/* A view's name at the stage's top left, and a small remark at its top right. */
void legend_draw_caption(const Ui *ui, Canvas *canvas, const char *caption);
void legend_draw_remark(const Ui *ui, Canvas *canvas, const char *remark);
