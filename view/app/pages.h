/* Pages in the app: in the window, in place of the scene, and as files. */
#pragma once

#include "view/app/picture.h"

extern const Tool page_tool;

/* Draws the window's page again at this quality. A failure is left for ui_check. */
void page_renew(Ui *ui, Quality quality);

/* For the panel: the row of layouts, and saving the page and its caption under unused names. */
void page_show_layouts(Ui *ui, Panel *panel);
void page_save_from_panel(Ui *ui, const char *ending);

/* The layout at its printed size, by the file's ending as PNG, SVG or PDF; without a path, none.
 * Either way it gives the caption, in `arena`. */
bool page_save(Arena *arena, Ui *ui, const char *path, bool is_one_bit, const char **caption,
               Error *error);
