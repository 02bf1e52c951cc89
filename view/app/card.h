/* A few lines of text in a box on the stage. */
#pragma once

#include "view/layers/ui.h"

typedef struct {
    const char *text;
    TextStyle style;
} CardLine;

typedef struct {
    Arena *arena;
    float width;
    LIST(CardLine) lines;
} Card;

Card card_make(Arena *arena, const Ui *ui);

/* In as many lines as it needs. */
void card_add(Card *card, Rgba color, float size, const char *text);

/* `share` places it: 0 at the stage's top left, 0.5 in its middle. */
void card_draw(const Card *card, const Ui *ui, Canvas *canvas, float share);
