/* Text over the picture: labels on sticks, laid out so that none overlaps another, and captions. */
#pragma once

#include "view/layers/ui.h"

typedef struct {
    const char *text;
    Rgba color;
    Vec3 anchor;
    Vec3 direction; /* a unit vector, along which the stick would like to stand */

    /* Filled in by labels_draw. One that finds no room is left out, and has a box without width. */
    Point foot;
    Rect box;
} Label;

typedef LIST(Label) LabelList;

/* Within the stage, at the setting label_distance, and clear of the text that the canvas holds. */
void labels_draw(const Ui *ui, Canvas *canvas, Label *labels, size_t count);

/* A line that shows on any picture, and the plate that a text stands on. */
void labels_draw_stick(const Ui *ui, Canvas *canvas, Point from, Point to, Rgba color);
void labels_draw_plate(const Ui *ui, Canvas *canvas, Rect rect, Rgba color);

/* A bar of a ramp's colours, from the left or else from the right. */
void labels_draw_ramp(Canvas *canvas, Rect bar, const Ramp *ramp, bool is_reversed);

/* A name beside the pointer. */
void labels_draw_hint(const Ui *ui, Canvas *canvas, const char *text);

enum { LABELS_MARGIN = 18 }; /* between the stage's edge and a caption */

/* Text with a faint halo, which needs no plate. */
TextStyle labels_text_style(const Ui *ui, float size, Alignment align);

/* A view's name at the stage's top left, and a small remark at its top right. */
void labels_draw_caption(const Ui *ui, Canvas *canvas, const char *caption);
void labels_draw_remark(const Ui *ui, Canvas *canvas, const char *remark);
