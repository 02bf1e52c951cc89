/* Labels on sticks, laid out so that none overlaps another. */
#pragma once

#include "view/ui/ui.h"

typedef struct {
    const char *text;
    Rgba color;
    Vec3 anchor;
    Vec3 direction; /* a unit vector, along which the stick would like to stand */

    /* Filled in by labels_draw. One that finds no room is left out, and has a box without width. */
    Point foot;
    Rect box;
} Label;

/* Within the stage, at the setting label_distance, and clear of the text that the canvas holds. */
void labels_draw(const Ui *ui, Canvas *canvas, Label *labels, size_t count);

/* A line that shows on any picture, and the plate that a text stands on. */
void labels_draw_stick(const Ui *ui, Canvas *canvas, Point from, Point to, Rgba color);
void labels_draw_plate(const Ui *ui, Canvas *canvas, Rect rect, Rgba color);

/* A name beside the pointer. */
void labels_draw_hint(const Ui *ui, Canvas *canvas, const char *text);
