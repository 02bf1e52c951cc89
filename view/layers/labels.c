/* Each label wishes to stand where Jainek (2007, chapter 9) puts it, at the end of a stick along
 * its direction. Unlike his, they then give way to each other: one by one, each takes the cheapest
 * free place on rings around its wish, where distance, crossed sticks and covered anchors cost.
 * A few sweeps let the early ones profit from the late. The cost grows with the square of their
 * number. */
#include "view/layers/labels.h"

#include <ctype.h>

enum { FONT_SIZE = TEXT_SIZE_SMALL + 1, BOX_HEIGHT = FONT_SIZE + 5, BOX_PADDING = 6, BOX_GAP = 2 };
enum { RING_GAP = 7, RING_COUNT = 45, RING_PLACES = 20, SWEEPS = 3 };

/* In points of distance. */
static const float crossing_cost = 45, covering_cost = 70;

typedef struct {
    Rect stage;
    RectList obstacles;
    Label *labels;
    size_t count;
} Layout;

/* ---- Layout ---- */

static Stroke stick_of(Point foot, Rect box) {
    return (Stroke){foot, rect_nearest(rect_padded(box, -2), foot)};
}

static bool is_left_of(Stroke line, Point point) {
    return point_cross(point_sub(line.to, line.from), point_sub(point, line.from)) < 0;
}

static bool strokes_cross(Stroke a, Stroke b) {
    return is_left_of(a, b.from) != is_left_of(a, b.to) &&
           is_left_of(b, a.from) != is_left_of(b, a.to);
}

static bool passes_through(Stroke stroke, Rect box) {
    float right = box.x + box.width, bottom = box.y + box.height;
    return strokes_cross(stroke, (Stroke){{box.x, box.y}, {right, bottom}}) ||
           strokes_cross(stroke, (Stroke){{box.x, bottom}, {right, box.y}});
}

static bool is_free(const Layout *layout, const Label *label, Rect box) {
    Rect padded = rect_padded(box, BOX_GAP);
    if (rect_overlaps_any(padded, layout->obstacles)) return false;
    for (const Label *other = layout->labels; other < layout->labels + layout->count; other++)
        if (other != label && other->box.width > 0 && rect_overlaps(padded, other->box))
            return false;
    return true;
}

static float cost_of_clutter(const Layout *layout, const Label *label, Rect box) {
    Stroke stick = stick_of(label->foot, box);
    float cost = 0;
    for (const Label *other = layout->labels; other < layout->labels + layout->count; other++) {
        cost += covering_cost * rect_contains(rect_padded(box, 5), other->foot);
        if (other == label || other->box.width == 0) continue;
        Stroke other_stick = stick_of(other->foot, other->box);
        cost +=
            crossing_cost * (strokes_cross(stick, other_stick) + passes_through(stick, other->box) +
                             passes_through(other_stick, box));
    }
    return cost;
}

static void place(const Layout *layout, Label *label, Point wish) {
    float width = canvas_text_width(label->text, FONT_SIZE) + 2 * BOX_PADDING, least = INFINITY;
    Rect room = rect_room_for(layout->stage, width, BOX_HEIGHT);
    if (room.width < 0 || room.height < 0) return;
    wish = rect_nearest(room, wish);
    for (int ring = 0; ring < RING_COUNT && ring * RING_GAP < least; ring++) {
        for (int i = 0; i < (ring ? RING_PLACES : 1); i++) {
            float angle = 2 * (float)PI * i / RING_PLACES;
            Point at = point_step(wish, (Point){sinf(angle), -cosf(angle)}, ring * RING_GAP);
            Rect box = rect_around(rect_nearest(room, at), width, BOX_HEIGHT);
            if (!is_free(layout, label, box)) continue;
            float cost = ring * RING_GAP + cost_of_clutter(layout, label, box);
            if (cost >= least) continue;
            least = cost;
            label->box = box;
        }
    }
}

/* The box lies beyond the stick's end, not on it. */
static Point wish_of(const Ui *ui, const Label *label) {
    Point end;
    if (!ui_project(ui, vec3_step(label->anchor, label->direction, ui->settings->label_distance),
                    &end))
        end = label->foot;
    Point way = point_towards(label->foot, end);
    float half_width = canvas_text_width(label->text, FONT_SIZE) / 2 + BOX_PADDING;
    return (Point){end.x + way.x * half_width, end.y + way.y * BOX_HEIGHT / 2};
}

static void lay_out(const Ui *ui, const Canvas *canvas, Label *labels, size_t count) {
    SCRATCH(scratch);
    Layout layout = {rect_padded(ui->stage, -4), canvas_taken_places(&scratch, canvas), labels,
                     count};
    for (size_t i = 0; i < count; i++) {
        labels[i].box = (Rect){0};
        if (!ui_project(ui, labels[i].anchor, &labels[i].foot)) labels[i].foot = (Point){NAN, NAN};
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (size_t i = 0; i < count; i++)
            if (rect_contains(ui->stage, labels[i].foot))
                place(&layout, &labels[i], wish_of(ui, &labels[i]));
}

/* ---- Drawing ---- */

static float veil(const Ui *ui, float opacity) {
    return ui->scene->plan.medium.has_half_tones ? opacity : 1;
}

/* The colour, lightened or darkened until it reads on the background. */
static Rgba legible(const Ui *ui, Rgba color) {
    Rgba ink = ui_ink(ui);
    if (!ui->scene->plan.medium.has_colors) return ink;
    if (rgba_is_light(ink)) return rgba_mix(color, ink, rgba_is_light(color) ? 0.1f : 0.35f);
    return rgba_mix(color, (Rgba){0, 0, 0, 255}, rgba_is_light(color) ? 0.5f : 0.2f);
}

void labels_draw_stick(const Ui *ui, Canvas *canvas, Point from, Point to, Rgba color) {
    canvas_line(canvas, from, to, 2.8f, rgba_faded(ui_paper(ui), veil(ui, 0.45f)));
    canvas_line(canvas, from, to, 1.2f, color);
}

void labels_draw_plate(const Ui *ui, Canvas *canvas, Rect rect, Rgba color) {
    Rgba paper = rgba_is_light(ui_paper(ui)) ? ui_paper(ui) : (Rgba){22, 24, 28, 255};
    canvas_box(canvas, rect, 4, rgba_faded(paper, veil(ui, 0.92f)));
    canvas_outline(canvas, rect, 4, 0.8f, rgba_faded(color, veil(ui, 0.45f)));
}

void labels_draw(const Ui *ui, Canvas *canvas, Label *labels, size_t count) {
    lay_out(ui, canvas, labels, count);
    for (const Label *label = labels; label < labels + count; label++) {
        if (label->box.width == 0) continue;
        Rgba color = legible(ui, label->color);
        labels_draw_stick(ui, canvas, label->foot, stick_of(label->foot, label->box).to, color);
        canvas_disc(canvas, label->foot, 3.2f, ui_paper(ui));
        canvas_disc(canvas, label->foot, 2.1f, color);
    }
    for (const Label *label = labels; label < labels + count; label++) {
        if (label->box.width == 0) continue;
        TextStyle style = {legible(ui, label->color), .size = FONT_SIZE, .align = ALIGN_CENTER};
        labels_draw_plate(ui, canvas, label->box, style.color);
        canvas_text(canvas, rect_center(label->box), style, label->text);
    }
}

void labels_draw_hint(const Ui *ui, Canvas *canvas, const char *text) {
    const Point offset = {14, 18}; /* clear of the pointer's arrow */
    Rect box = {ui->pointer.x + offset.x, ui->pointer.y + offset.y,
                canvas_text_width(text, TEXT_SIZE) + 2 * BOX_PADDING, TEXT_SIZE + 7};
    box.x = min_float(box.x, ui->stage.x + ui->stage.width - box.width - 2);
    if (box.y + box.height > ui->stage.y + ui->stage.height) box.y -= 2 * offset.y + box.height;
    labels_draw_plate(ui, canvas, box, ui_ink(ui));
    canvas_text(canvas, rect_center(box), (TextStyle){ui_ink(ui), .align = ALIGN_CENTER}, text);
}

TextStyle labels_text_style(const Ui *ui, float size, Alignment align) {
    return (TextStyle){ui_ink(ui), rgba_faded(ui_paper(ui), 0.3f), size, align};
}

void labels_draw_caption(const Ui *ui, Canvas *canvas, const char *caption) {
    char *text = text_format(canvas->arena, "%s", caption);
    text[0] = (char)toupper((unsigned char)text[0]);
    canvas_text(canvas, (Point){ui->stage.x + LABELS_MARGIN, ui->stage.y + LABELS_MARGIN + 8},
                labels_text_style(ui, TEXT_SIZE_LARGE, ALIGN_LEFT), text);
}

void labels_draw_remark(const Ui *ui, Canvas *canvas, const char *remark) {
    canvas_text(
        canvas,
        (Point){ui->stage.x + ui->stage.width - LABELS_MARGIN, ui->stage.y + LABELS_MARGIN + 8},
        labels_text_style(ui, TEXT_SIZE_SMALL, ALIGN_RIGHT), remark);
}

void labels_draw_ramp(Canvas *canvas, Rect bar, const Ramp *ramp, bool is_reversed) {
    Rgba stops[RAMP_MAX_STOPS];
    int count = clamp_int(ramp->count, 2, RAMP_MAX_STOPS);
    for (int n = 0; n < count; n++)
        stops[is_reversed ? count - 1 - n : n] =
            rgba_of_shares(ramp_at(ramp, (float)n / (float)(count - 1)));
    canvas_gradient(canvas, bar, stops, (size_t)count);
}
