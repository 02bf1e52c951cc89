/* What a window shows of a bundle until its first picture is ready. */
#pragma once

#include "view/app/picture.h"

/* Makes the screen hold the cortex in plain grey, where the picture will have it; or only the
 * paper, if something else stands in for the cortex. It needs no shader. */
bool preview_draw(Ui *ui, Screen *screen, Error *error);

/* Says that it is not the picture, so that nobody takes it for a brain without activation. */
void preview_mark(const Ui *ui, bool is_halted, Canvas *canvas);
