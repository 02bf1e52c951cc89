#include "view/ui/panel/key_list.h"

#include "view/app/theme.h"
#include "view/ui/tool.h"

enum { KEYS_WIDTH = 150, COLUMN_WIDTH = 420, LINE_HEIGHT = 20, CARD_MARGIN = 22 };

static const KeyHelp window_keys[] = {
    {"Tab", "Hide or show the panel"},
    {"?", "This list"},
    {"Escape", "Back to looking; select nothing"},
    {"Drop a file", "Open a bundle or a scene"},
    {"Ctrl+Q", "Quit"},
    {0},
};

/* A heading has no keys. */
typedef LIST(KeyHelp) Lines;

static void add_group(Arena *arena, Lines *lines, const char *heading, const KeyHelp *keys) {
    list_push(arena, lines, (KeyHelp){NULL, heading});
    for (; keys->keys; keys++) list_push(arena, lines, *keys);
}

static Lines gather(const Ui *ui, Arena *arena) {
    Lines lines = {0};
    add_group(arena, &lines, "Window", window_keys);
    for (size_t i = 0; i < tool_section_count; i++) {
        const Tool *tool = tool_sections[i];
        if (tool->keys && tool_is_offered(ui, tool))
            add_group(arena, &lines, tool->section, tool->keys);
    }
    return lines;
}

/* The heading nearest to the middle. */
static size_t second_column_start(Lines lines) {
    size_t after = lines.count / 2, before = after;
    while (after < lines.count && lines.items[after].keys) after++;
    while (lines.items[before].keys) before--;
    return after < lines.count - before ? after : before;
}

void key_list_draw(const Ui *ui, Canvas *canvas, Rect picture) {
    Lines lines = gather(ui, canvas->arena);
    size_t split = second_column_start(lines);
    float width = 2 * (COLUMN_WIDTH + CARD_MARGIN),
          height = LINE_HEIGHT * max_float(split, lines.count - split) + 2 * CARD_MARGIN;
    float fit =
        min_float(min_float(picture.width / (width + 16), picture.height / (height + 16)), 1);
    Rect card = rect_around(rect_center(picture), fit * width, fit * height);
    canvas_box(canvas, card, 10, THEME_RAISED);
    canvas_outline(canvas, card, 10, 1, THEME_TRACK);
    card = rect_padded(card, -fit * CARD_MARGIN);
    for (size_t i = 0; i < lines.count; i++) {
        KeyHelp line = lines.items[i];
        Point at = {card.x + (i < split ? 0 : fit * COLUMN_WIDTH),
                    card.y + fit * LINE_HEIGHT * ((i < split ? i : i - split) + 0.5f)};
        at.y += line.keys ? 0 : 2 * fit;
        TextStyle style = {line.keys ? THEME_TEXT : THEME_ACCENT, .size = fit * TEXT_SIZE,
                           .max_width = fit * KEYS_WIDTH};
        canvas_text(canvas, at, style, line.keys ? line.keys : line.meaning);
        style = (TextStyle){THEME_MUTED, .size = style.size,
                            .max_width = fit * (COLUMN_WIDTH - KEYS_WIDTH - 8)};
        if (line.keys)
            canvas_text(canvas, (Point){at.x + fit * KEYS_WIDTH, at.y}, style, line.meaning);
    }
}
