/* What the files behind widgets.h build their controls from. */
#pragma once

#include "view/ui/panel/widgets.h"

/* Makes a control known to scripts; panel_sense does so by itself. */
void panel_register(Panel *panel, const char *label, Rect rect);

/* Takes a row, writes the label, and returns the rest. A long label gets a line of its own. */
Rect panel_labeled_row(Panel *panel, const char *label);

/* The place of a control of the usual height within a row. */
Rect panel_control_in(Rect row);

/* One line, cut short if it is wider than the rectangle. */
void panel_write(Panel *panel, Rect rect, TextStyle style, const char *text);

/* The mark of something that opens and closes. */
void panel_arrow(Panel *panel, Point at, bool is_open, Rgba color);
