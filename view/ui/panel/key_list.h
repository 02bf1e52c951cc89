/* The list of keys, gathered from the tools. */
#pragma once

#include "view/ui/ui.h"

/* A card in the middle of `picture`. */
void key_list_draw(const Ui *ui, Canvas *canvas, Rect picture);
