#include "view/ui/gui/pixel_marks.h"

enum { CIRCLE_SIDES = 32, HALO_COPIES = 12 };

static Point around_circle(int step, int step_count, float radius) {
    float angle = 2 * (float)PI * (float)step / (float)step_count;
    return (Point){radius * cosf(angle), radius * sinf(angle)};
}

static void add_text(Canvas *pixels, Mark text) {
    text.rect.x = roundf(text.rect.x);
    text.rect.y = roundf(text.rect.y);
    for (int i = 0; text.second_color.alpha && i < HALO_COPIES; i++) {
        Point shift = around_circle(i, HALO_COPIES, max_float(text.rect.height / 13, 1));
        Mark copy = text;
        copy.rect.x += roundf(shift.x);
        copy.rect.y += roundf(shift.y);
        copy.color = text.second_color;
        list_push(pixels->arena, &pixels->marks, copy);
    }
    list_push(pixels->arena, &pixels->marks, text);
}

static Mark circle_path(Arena *arena, Mark circle) {
    Point *points = arena_array(arena, Point, CIRCLE_SIDES);
    for (int i = 0; i < CIRCLE_SIDES; i++)
        points[i] =
            point_add(rect_center(circle.rect), around_circle(i, CIRCLE_SIDES, circle.radius));
    return (Mark){MARK_PATH,        .color = circle.color,       .line_width = circle.line_width,
                  .points = points, .point_count = CIRCLE_SIDES, .is_closed = true};
}

/* No line can be drawn thinner than a pixel, so a thinner one is made fainter. */
static Mark scaled(Arena *arena, Mark mark, float scale) {
    Point *points = mark.points ? arena_array(arena, Point, mark.point_count) : NULL;
    for (size_t i = 0; points && i < mark.point_count; i++)
        points[i] = point_scale(mark.points[i], scale);
    mark.points = points;
    mark.rect = rect_scaled(mark.rect, scale);
    mark.radius *= scale;
    mark.line_width *= scale;
    if (mark.line_width > 0) mark.color = rgba_faded(mark.color, min_float(mark.line_width, 1));
    return mark;
}

static bool is_circle(const Mark *mark) {
    return mark->kind == MARK_BOX && mark->rect.width == 2 * mark->radius &&
           mark->rect.height == 2 * mark->radius;
}

Canvas pixel_marks(Arena *arena, const Canvas *canvas, float pixels_per_point) {
    Canvas pixels = {.arena = arena};
    for (size_t i = 0; i < canvas->marks.count; i++) {
        Mark mark = scaled(arena, canvas->marks.items[i], pixels_per_point);
        if (mark.kind == MARK_TEXT) {
            add_text(&pixels, mark);
            continue;
        }
        if (is_circle(&mark))
            mark = circle_path(arena, mark);
        else
            mark.rect = rect_padded(rect_rounded(mark.rect), -mark.line_width / 2);
        list_push(arena, &pixels.marks, mark);
    }
    return pixels;
}
