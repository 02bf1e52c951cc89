/* The controls that edit a value: sliders, colours and text. */
#include <stdio.h>

#include "view/ui/gui/theme.h"
#include "view/ui/panel/widget_parts.h"

enum { VALUE_WIDTH = 48 };

static bool edit_text(Panel *panel, const char *label, Rect row, char *text, size_t capacity) {
    panel_register(panel, label, panel_control_in(row));
    return gui_edit_text(panel->gui, label, panel_control_in(row), text, capacity);
}

typedef struct {
    float low, high;
    bool is_whole;
} Range;

/* A range of many octaves, such as the zoom's, is spread by ratio. */
static bool is_by_ratio(Range range) {
    return range.low > 0 && range.high >= 30 * range.low;
}

static float share_of(Range range, float value) {
    float share = is_by_ratio(range) ? logf(value / range.low) / logf(range.high / range.low)
                                     : (value - range.low) / (range.high - range.low);
    return clamp_float(share, 0, 1);
}

/* Rounded to one of a few hundred steps, so that a scene file says 0.3 and not 0.30172414. */
static float value_at(Range range, double share) {
    double span = range.high - range.low, value = range.low + share * span;
    if (is_by_ratio(range)) span = value = range.low * pow(range.high / range.low, share);
    double steps_per_unit = range.is_whole ? 1 : pow(10, ceil(1.7 - log10(span)));
    return clamp_float(round(value * steps_per_unit) / steps_per_unit + 0.0, range.low, range.high);
}

static void drag_number(Panel *panel, const char *label, Rect row, float *value, Range range) {
    Rect track = rect_around(rect_center(row), row.width - 12, 3);
    Sensed sensed = panel_sense(panel, label, row);
    if (sensed.is_held)
        *value = value_at(range, clamp_float((sensed.pointer.x - track.x) / track.width, 0, 1));
    canvas_box(&panel->canvas, track, 1.5f, THEME_TRACK);
    if (isnan(*value)) return;
    track.width *= share_of(range, *value);
    canvas_box(&panel->canvas, track, 1.5f, THEME_ACCENT);
    canvas_disc(&panel->canvas, (Point){track.x + track.width, track.y + 1.5f},
                sensed.is_hovered || sensed.is_held ? 6.5f : 5.5f, THEME_TEXT);
}

/* A slider, and a field for typing the exact number. */
static bool edit_number(Panel *panel, const char *label, float *value, Range range) {
    float before = *value;
    Rect row = panel_labeled_row(panel, label), field = rect_take_right(&row, VALUE_WIDTH);
    rect_take_right(&row, PANEL_GAP);
    if (range.low < range.high) drag_number(panel, label, row, value, range);
    char text[32] = "auto";
    if (!isnan(*value)) snprintf(text, sizeof text, fabsf(*value) < 100 ? "%.3g" : "%.0f", *value);
    float typed;
    if (edit_text(panel, text_format(panel->canvas.arena, "%s value", label), field, text,
                  sizeof text) &&
        text_to_floats(text, &typed, 1))
        *value = clamp_float(typed, range.low, range.high);
    return !isnan(*value) && *value != before;
}

bool panel_slider(Panel *panel, const char *label, float *value, float low, float high) {
    return edit_number(panel, label, value, (Range){low, high});
}

bool panel_integer(Panel *panel, const char *label, int *value, int low, int high) {
    float number = *value;
    if (!edit_number(panel, label, &number, (Range){low, high, true})) return false;
    *value = lroundf(number);
    return true;
}

bool panel_color(Panel *panel, const char *label, Color *color) {
    Rect row = panel_space(panel, ROW_HEIGHT);
    Rect swatch = rect_around(rect_center(rect_take_right(&row, VALUE_WIDTH)), VALUE_WIDTH, 18);
    panel_write(panel, row, (TextStyle){THEME_MUTED}, label);
    panel_register(panel, label, swatch);
    bool is_changed = gui_edit_color(panel->gui, label, swatch, color);
    canvas_box(&panel->canvas, swatch, CORNER_RADIUS, rgba_of(*color, 1));
    canvas_outline(&panel->canvas, swatch, CORNER_RADIUS, 1, THEME_TRACK);
    return is_changed;
}

bool panel_text_field(Panel *panel, const char *label, char *text, size_t capacity) {
    return edit_text(panel, label, panel_labeled_row(panel, label), text, capacity);
}
