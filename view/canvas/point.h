/* Places on a flat picture: x to the right, y down. */
#pragma once

#include "common/arena.h"
#include "common/vec3.h"

typedef struct {
    float x, y;
} Point;

typedef struct {
    float x, y, width, height;
} Rect;

typedef struct {
    Point from, to;
} Stroke;

typedef LIST(Rect) RectList;

static inline Point point_add(Point a, Point b) {
    return (Point){a.x + b.x, a.y + b.y};
}

static inline Point point_sub(Point a, Point b) {
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Point point_scale(Point a, float factor) {
    return (Point){a.x * factor, a.y * factor};
}

/* start + distance * direction */
static inline Point point_step(Point start, Point direction, float distance) {
    return point_add(start, point_scale(direction, distance));
}

static inline Point point_halfway(Point a, Point b) {
    return point_scale(point_add(a, b), 0.5f);
}

static inline float point_dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}

/* Positive if `b` lies clockwise from `a`. */
static inline float point_cross(Point a, Point b) {
    return a.x * b.y - a.y * b.x;
}

static inline float point_length(Point a) {
    return hypotf(a.x, a.y);
}

/* Anticlockwise, as it is seen. */
static inline Point point_turned(Point a, float radians) {
    float cosine = cosf(radians), sine = sinf(radians);
    return (Point){cosine * a.x + sine * a.y, cosine * a.y - sine * a.x};
}

static inline float point_distance(Point a, Point b) {
    return point_length(point_sub(a, b));
}

/* The unit vector from one point towards another; upwards if they are the same. */
static inline Point point_towards(Point from, Point to) {
    float distance = point_distance(from, to);
    return distance > 0 ? point_scale(point_sub(to, from), 1 / distance) : (Point){0, -1};
}

static inline Point rect_center(Rect rect) {
    return (Point){rect.x + rect.width / 2, rect.y + rect.height / 2};
}

static inline Rect rect_around(Point center, float width, float height) {
    return (Rect){center.x - width / 2, center.y - height / 2, width, height};
}

/* Clockwise from the top left. */
static inline Point rect_corner(Rect rect, int corner) {
    return (Point){rect.x + (corner % 3 ? rect.width : 0), rect.y + (corner > 1 ? rect.height : 0)};
}

/* A negative margin shrinks it. */
static inline Rect rect_padded(Rect rect, float margin) {
    return rect_around(rect_center(rect), rect.width + 2 * margin, rect.height + 2 * margin);
}

static inline Rect rect_scaled(Rect rect, float factor) {
    return (Rect){rect.x * factor, rect.y * factor, rect.width * factor, rect.height * factor};
}

/* Each edge goes to the nearest whole number. */
static inline Rect rect_rounded(Rect rect) {
    Point corner = {roundf(rect.x), roundf(rect.y)};
    return (Rect){corner.x, corner.y, roundf(rect.x + rect.width) - corner.x,
                  roundf(rect.y + rect.height) - corner.y};
}

/* A rectangle without width holds nothing. */
static inline Rect rect_union(Rect a, Rect b) {
    if (a.width <= 0 || b.width <= 0) return a.width > 0 ? a : b;
    Point corner = {min_float(a.x, b.x), min_float(a.y, b.y)};
    return (Rect){corner.x, corner.y, max_float(a.x + a.width, b.x + b.width) - corner.x,
                  max_float(a.y + a.height, b.y + b.height) - corner.y};
}

static inline Rect rect_moved(Rect rect, Point shift) {
    return (Rect){rect.x + shift.x, rect.y + shift.y, rect.width, rect.height};
}

static inline bool rect_contains(Rect rect, Point point) {
    return point.x >= rect.x && point.x < rect.x + rect.width && point.y >= rect.y &&
           point.y < rect.y + rect.height;
}

static inline bool rect_overlaps(Rect a, Rect b) {
    return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
           b.y < a.y + a.height;
}

static inline bool rect_overlaps_any(Rect rect, RectList others) {
    for (size_t i = 0; i < others.count; i++)
        if (rect_overlaps(rect, others.items[i])) return true;
    return false;
}

/* Where the middle of a box of this size may lie, for the box to stay within the rectangle. */
static inline Rect rect_room_for(Rect rect, float width, float height) {
    return rect_around(rect_center(rect), rect.width - width, rect.height - height);
}

/* The point of the rectangle, edge or inside, that is nearest. */
static inline Point rect_nearest(Rect rect, Point point) {
    return (Point){clamp_float(point.x, rect.x, rect.x + rect.width),
                   clamp_float(point.y, rect.y, rect.y + rect.height)};
}

/* Cuts a piece off the left of a rectangle, or off its right. */
static inline Rect rect_take_left(Rect *rect, float width) {
    rect->x += width;
    rect->width -= width;
    return (Rect){rect->x - width, rect->y, width, rect->height};
}

static inline Rect rect_take_right(Rect *rect, float width) {
    rect->width -= width;
    return (Rect){rect->x + rect->width, rect->y, width, rect->height};
}
