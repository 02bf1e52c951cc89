/* A flat drawing: a list of lines, boxes and text, which needs no window and no OpenGL. Places and
 * sizes are in points, and painter.h draws the list at any number of pixels a point. */
#pragma once

#include "common/color.h"
#include "common/text.h"
#include "view/canvas/point.h"

/* sRGB; alpha is not premultiplied. */
typedef struct {
    uint8_t red, green, blue, alpha;
} Rgba;

static inline Rgba rgba_of(Color color, float opacity) {
    return (Rgba){color.red, color.green, color.blue, (uint8_t)lroundf(255 * opacity)};
}

static inline Rgba rgba_of_shares(Vec3 color) {
    return rgba_of(color_of_shares(color), 1);
}

static inline Rgba rgba_faded(Rgba color, float opacity) {
    return (Rgba){color.red, color.green, color.blue, (uint8_t)lroundf(color.alpha * opacity)};
}

Rgba rgba_mix(Rgba a, Rgba b, float t);

/* Whether black text reads better on it than white. */
bool rgba_is_light(Rgba color);

/* From the top row down: Rgba, or without colours a byte of coverage. */
typedef struct {
    const void *pixels;
    int width, height;
    bool has_colors;
} Bitmap;

typedef struct {
    Point at, texel;
    Rgba color;
} CanvasVertex;

typedef enum { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT } Alignment;

typedef enum {
    MARK_PATH,
    MARK_BOX,
    MARK_GRADIENT,
    MARK_IMAGE,
    MARK_TEXT,
    MARK_CLIP,
    MARK_TRIANGLES /* what a toolkit has drawn itself, which is never part of a figure */
} MarkKind;

typedef struct {
    MarkKind kind;
    Rect rect;
    Rgba color;
    Rgba halo;        /* of a text */
    float line_width; /* a box with 0 is filled */
    float radius;     /* of a box's corners */
    const Point *points;
    size_t point_count;
    bool is_closed;
    const char *text;  /* as high as `rect` */
    Alignment align;   /* the edge of `rect` that it keeps to, in a font of other widths */
    const Rgba *stops; /* of a gradient, evenly spaced from left to right */
    size_t stop_count;
    Bitmap bitmap;
    const CanvasVertex *vertices;
    size_t vertex_count;
} Mark;

/* Start from {.arena = arena}. Text and points are copied. */
typedef struct {
    Arena *arena;
    LIST(Mark) marks;
} Canvas;

void canvas_line(Canvas *canvas, Point from, Point to, float width, Rgba color);
void canvas_path(Canvas *canvas, const Point *points, size_t count, float width, Rgba color);

void canvas_box(Canvas *canvas, Rect rect, float radius, Rgba color);
void canvas_outline(Canvas *canvas, Rect rect, float radius, float width, Rgba color);
void canvas_gradient(Canvas *canvas, Rect rect, const Rgba *stops, size_t count);
void canvas_disc(Canvas *canvas, Point center, float radius, Rgba color);
void canvas_ring(Canvas *canvas, Point center, float radius, float width, Rgba color);

/* Smoothly scaled. The pixels run from the top row down, and must last until it is drawn. */
void canvas_image(Canvas *canvas, Rect rect, const Rgba *pixels, int width, int height);

/* The vertices and the bitmap must last likewise. */
void canvas_triangles(Canvas *canvas, const CanvasVertex *vertices, size_t count, Bitmap bitmap);

/* Later marks show only within the rectangle, until canvas_unclip. */
void canvas_clip(Canvas *canvas, Rect rect);
void canvas_unclip(Canvas *canvas);

/* Adds another canvas's marks, scaled and then moved. What they point to must last. */
void canvas_place(Canvas *canvas, const Canvas *other, Point corner, float scale);

enum { TEXT_SIZE = 15, TEXT_SIZE_SMALL = 13, TEXT_SIZE_LARGE = 19 };

typedef struct {
    Rgba color;
    Rgba halo;  /* a rim that lifts it off a busy picture; none by default */
    float size; /* the height of the line; TEXT_SIZE by default */
    Alignment align;
    float max_width; /* longer text ends in an ellipsis; no limit by default */
} TextStyle;

/* One line, exactly as it is given, with its middle at the height of `at`. Returns its box. */
Rect canvas_text(Canvas *canvas, Point at, TextStyle style, const char *text);

float canvas_text_width(const char *text, float size);

/* Breaks the text between words, into lines no wider than `width` where it can. */
TextList canvas_wrap(Arena *arena, const char *text, float size, float width);

/* Likewise, but after a comma or a semicolon wherever that will do. */
TextList canvas_wrap_phrases(Arena *arena, const char *text, float size, float width);

/* The font runs a flag's two hyphens into one dash, so this puts a hair space between them. */
const char *canvas_legible_flags(Arena *arena, const char *text);

/* A canvas on paper, for a file of vectors. */
typedef struct {
    const Canvas *canvas;
    Point size; /* in the canvas's points */
    float mm_per_point;
    const char *caption, *comment; /* kept unseen; the comment is one word of plain ASCII */
} Drawing;

/* Equal numbers mean equal drawings. */
uint64_t canvas_fingerprint(const Canvas *canvas, uint64_t seed);

/* The places of its text, boxes and colour bars, each with a margin: what a label keeps off. */
RectList canvas_taken_places(Arena *arena, const Canvas *canvas);
