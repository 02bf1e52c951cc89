#include "view/canvas/canvas.h"

#include <string.h>
#include <xxhash.h>

#include "view/canvas/font.h"

Rgba rgba_mix(Rgba a, Rgba b, float t) {
    return (Rgba){lroundf(a.red + t * (b.red - a.red)), lroundf(a.green + t * (b.green - a.green)),
                  lroundf(a.blue + t * (b.blue - a.blue)),
                  lroundf(a.alpha + t * (b.alpha - a.alpha))};
}

bool rgba_is_light(Rgba color) {
    return 0.299f * color.red + 0.587f * color.green + 0.114f * color.blue > 140;
}

/* ---- Shapes ---- */

static void add(Canvas *canvas, Mark mark) {
    if (mark.points)
        mark.points = arena_copy(canvas->arena, mark.points, mark.point_count, sizeof(Point));
    list_push(canvas->arena, &canvas->marks, mark);
}

void canvas_line(Canvas *canvas, Point from, Point to, float width, Rgba color) {
    canvas_path(canvas, (Point[]){from, to}, 2, width, color);
}

void canvas_path(Canvas *canvas, const Point *points, size_t count, float width, Rgba color) {
    if (count < 2) return;
    add(canvas, (Mark){MARK_PATH, .color = color, .line_width = width, .points = points,
                       .point_count = count});
}

void canvas_box(Canvas *canvas, Rect rect, float radius, Rgba color) {
    canvas_outline(canvas, rect, radius, 0, color);
}

void canvas_outline(Canvas *canvas, Rect rect, float radius, float width, Rgba color) {
    add(canvas,
        (Mark){MARK_BOX, rect, color, .line_width = width, .radius = radius, .is_closed = true});
}

void canvas_gradient(Canvas *canvas, Rect rect, const Rgba *stops, size_t count) {
    stops = arena_copy(canvas->arena, stops, count, sizeof *stops);
    add(canvas, (Mark){MARK_GRADIENT, rect, .stops = stops, .stop_count = count});
}

void canvas_disc(Canvas *canvas, Point center, float radius, Rgba color) {
    canvas_ring(canvas, center, radius, 0, color);
}

void canvas_ring(Canvas *canvas, Point center, float radius, float width, Rgba color) {
    canvas_outline(canvas, rect_around(center, 2 * radius, 2 * radius), radius, width, color);
}

void canvas_image(Canvas *canvas, Rect rect, const Rgba *pixels, int width, int height) {
    add(canvas, (Mark){MARK_IMAGE, rect, .bitmap = {pixels, width, height, true}});
}

void canvas_triangles(Canvas *canvas, const CanvasVertex *vertices, size_t count, Bitmap bitmap) {
    add(canvas,
        (Mark){MARK_TRIANGLES, .bitmap = bitmap, .vertices = vertices, .vertex_count = count});
}

void canvas_clip(Canvas *canvas, Rect rect) {
    add(canvas, (Mark){MARK_CLIP, rect});
}

void canvas_unclip(Canvas *canvas) {
    canvas_clip(canvas, (Rect){0, 0, 1e6f, 1e6f});
}

void canvas_place(Canvas *canvas, const Canvas *other, Point corner, float scale) {
    for (size_t i = 0; i < other->marks.count; i++) {
        Mark mark = other->marks.items[i];
        Point *points = arena_array(canvas->arena, Point, mark.point_count);
        for (size_t n = 0; n < mark.point_count; n++)
            points[n] = point_step(corner, mark.points[n], scale);
        mark.points = points;
        mark.rect = rect_moved(rect_scaled(mark.rect, scale), corner);
        mark.radius *= scale;
        mark.line_width *= scale;
        list_push(canvas->arena, &canvas->marks, mark);
    }
}

/* ---- Text ---- */

float canvas_text_width(const char *text, float size) {
    float width;
    font_measure(text, size, INFINITY, &width);
    return width;
}

static char *fitted_line(Arena *arena, const char *text, float size, float max_width) {
    char *line = text_copy(arena, text, strlen(text));
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ') *c = ' ';
    if (max_width <= 0 || canvas_text_width(line, size) <= max_width) return line;
    float width;
    size_t length = font_measure(line, size, max_width - canvas_text_width("…", size), &width);
    return text_format(arena, "%.*s…", (int)length, line);
}

Rect canvas_text(Canvas *canvas, Point at, TextStyle style, const char *text) {
    float size = style.size > 0 ? style.size : TEXT_SIZE;
    const char *line = fitted_line(canvas->arena, text, size, style.max_width);
    float width = canvas_text_width(line, size);
    Rect rect = {at.x - width * (float)style.align / 2, at.y - size / 2, width, size};
    add(canvas,
        (Mark){MARK_TEXT, rect, style.color, style.halo, .text = line, .align = style.align});
    return rect;
}

TextList canvas_wrap(Arena *arena, const char *text, float size, float width) {
    TextList lines = {0};
    while (*(text += strspn(text, " "))) {
        float used;
        size_t length = font_measure(text, size, width, &used), words = length;
        while (words > 0 && text[words] && text[words] != ' ') words--;
        if (words > 0) length = words;
        if (length == 0) length = strcspn(text, " ");
        list_push(arena, &lines, text_copy(arena, text, length));
        text += length;
    }
    return lines;
}

TextList canvas_wrap_phrases(Arena *arena, const char *text, float size, float width) {
    TextList lines = {0};
    while (*(text += strspn(text, " "))) {
        const char *line = canvas_wrap(arena, text, size, width).items[0];
        size_t length = strlen(line), phrases = length;
        while (phrases > 0 && text[phrases] &&
               !(text[phrases] == ' ' && strchr(",;", text[phrases - 1])))
            phrases--;
        if (phrases > 0) length = phrases;
        list_push(arena, &lines, text_copy(arena, text, length));
        text += length;
    }
    return lines;
}

const char *canvas_legible_flags(Arena *arena, const char *text) {
    TextBuilder legible = {.arena = arena};
    for (const char *dashes; (dashes = strstr(text, "--")); text = dashes + 1)
        text_append(&legible, "%.*s-\u200A", (int)(dashes - text), text);
    text_append(&legible, "%s", text);
    return legible.text;
}

/* ---- The whole ---- */

uint64_t canvas_fingerprint(const Canvas *canvas, uint64_t seed) {
    for (size_t i = 0; i < canvas->marks.count; i++) {
        const Mark *mark = &canvas->marks.items[i];
        Bitmap bitmap = mark->bitmap;
        seed = XXH3_64bits_withSeed(mark, offsetof(Mark, radius) + sizeof mark->radius, seed);
        seed = XXH3_64bits_withSeed(mark->points, mark->point_count * sizeof(Point), seed);
        seed =
            XXH3_64bits_withSeed(mark->vertices, mark->vertex_count * sizeof(CanvasVertex), seed);
        seed = XXH3_64bits_withSeed(mark->stops, mark->stop_count * sizeof(Rgba), seed);
        if (mark->text) seed = XXH3_64bits_withSeed(mark->text, strlen(mark->text), seed);
        if (bitmap.has_colors)
            seed = XXH3_64bits_withSeed(bitmap.pixels, sizeof(Rgba) * bitmap.width * bitmap.height,
                                        seed);
    }
    return seed;
}

RectList canvas_taken_places(Arena *arena, const Canvas *canvas) {
    RectList places = {0};
    for (size_t i = 0; i < canvas->marks.count; i++) {
        const Mark *mark = &canvas->marks.items[i];
        if (mark->kind == MARK_TEXT || mark->kind == MARK_GRADIENT || mark->kind == MARK_BOX)
            list_push(arena, &places, rect_padded(mark->rect, 3));
    }
    return places;
}
