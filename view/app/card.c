#include "view/app/card.h"

#include "view/app/theme.h"

enum { CARD_WIDTH = 600, CARD_PADDING = 14 };

Card card_make(Arena *arena, const Ui *ui) {
    return (Card){arena, min_float(CARD_WIDTH, ui->stage.width - 4 * CARD_PADDING)};
}

void card_add(Card *card, Rgba color, float size, const char *text) {
    TextList lines =
        canvas_wrap(card->arena, canvas_legible_flags(card->arena, text), size, card->width);
    for (size_t n = 0; n < lines.count; n++)
        list_push(card->arena, &card->lines, (CardLine){lines.items[n], {color, .size = size}});
}

void card_draw(const Card *card, const Ui *ui, Canvas *canvas, float share) {
    const float spacing = 1.35f;
    Rect box = {0};
    for (const CardLine *line = card->lines.items; line < card->lines.items + card->lines.count;
         line++) {
        box.width = max_float(box.width, canvas_text_width(line->text, line->style.size));
        box.height += spacing * line->style.size;
    }
    Rect room = rect_padded(ui->stage, -2 * CARD_PADDING);
    box.x = room.x + share * (room.width - box.width);
    box.y = room.y + share * (room.height - box.height);
    canvas_box(canvas, rect_padded(box, CARD_PADDING), 8, rgba_faded(THEME_RAISED, 0.93f));
    for (const CardLine *line = card->lines.items; line < card->lines.items + card->lines.count;
         line++) {
        canvas_text(canvas, (Point){box.x, box.y + spacing * line->style.size / 2}, line->style,
                    line->text);
        box.y += spacing * line->style.size;
    }
}
