#include "view/ui/widgets.h"

#include <stdio.h>
#include <string.h>

#include "view/ui/theme.h"

enum { LABEL_WIDTH = 104, VALUE_WIDTH = 48, GAP = 4, LIST_ROW_HEIGHT = 24, LIST_ROWS_SHOWN = 8 };

/* ---- Layout ---- */

static void flush(Panel *panel) {
    gui_draw(panel->gui, &panel->canvas);
    canvas_list_texts(&panel->canvas, &panel->texts);
    panel->canvas.marks.count = 0;
}

Rect panel_begin_pane(Panel *panel, const char *name, Rect rect) {
    Rect before = panel->column;
    if (panel->canvas.marks.count) flush(panel);
    panel->column = rect;
    panel->column.y = gui_begin_pane(panel->gui, name, rect);
    return before;
}

void panel_end_pane(Panel *panel, Rect column_after) {
    flush(panel);
    gui_end_pane(panel->gui, panel->column.y);
    panel->column = column_after;
    if (panel->searched_list.height > 0 && !panel->sought)
        gui_scroll_to(panel->gui, rect_center(panel->searched_list).y);
    panel->searched_list = (Rect){0};
}

Rect panel_begin_list(Panel *panel, const char *name, size_t row_count) {
    bool scrolls = row_count > LIST_ROWS_SHOWN;
    Rect rect =
        panel_space(panel, LIST_ROW_HEIGHT * (scrolls ? LIST_ROWS_SHOWN - 0.5f : row_count));
    panel_space(panel, GAP);
    panel->searched_list = panel->sought ? rect : (Rect){0};
    Rect after = panel_begin_pane(panel, name, rect);
    if (scrolls) panel->column.width -= 10;
    return after;
}

Rect panel_space(Panel *panel, float height) {
    Rect rect = {panel->column.x, panel->column.y, panel->column.width, height};
    panel->column.y += height;
    return rect;
}

static void register_control(Panel *panel, const char *label, Rect rect) {
    bool is_visible = gui_is_visible(panel->gui, rect_around(rect_center(rect), 2, 2));
    if (panel->sought && text_equal(panel->sought, label)) {
        if (!is_visible) gui_scroll_to(panel->gui, rect.y);
        panel->sought = NULL;
    }
    list_push(panel->canvas.arena, &panel->controls,
              (Control){text_copy(panel->canvas.arena, label, strlen(label)), rect, is_visible});
}

Sensed panel_sense(Panel *panel, const char *label, Rect rect) {
    register_control(panel, label, rect);
    Sensed sensed = gui_sense(panel->gui, label, rect);
    if (sensed.is_hovered || sensed.is_held) panel->hovered_help = panel->help;
    panel->is_held |= sensed.is_held;
    return sensed;
}

/* Cuts a piece off the left of a rectangle, or off its right. */
static Rect take_left(Rect *rect, float width) {
    rect->x += width;
    rect->width -= width;
    return (Rect){rect->x - width, rect->y, width, rect->height};
}

static Rect take_right(Rect *rect, float width) {
    rect->width -= width;
    return (Rect){rect->x + rect->width, rect->y, width, rect->height};
}

static Rect control_within(Rect row) {
    return rect_around(rect_center(row), row.width, CONTROL_HEIGHT);
}

/* ---- Text ---- */

static void write_in(Panel *panel, Rect rect, TextStyle style, const char *text) {
    style.max_width = rect.width + 0.01f;
    Point at = {rect.x + rect.width * (float)style.align / 2, rect_center(rect).y};
    canvas_text(&panel->canvas, at, style, text);
}

/* Takes a row, writes the label, and returns the rest. A long label gets a line of its own. */
static Rect labelled_row(Panel *panel, const char *label) {
    bool is_long = canvas_text_width(label, TEXT_SIZE) > LABEL_WIDTH - GAP;
    if (is_long) write_in(panel, panel_space(panel, 20), (TextStyle){THEME_MUTED}, label);
    Rect row = panel_space(panel, ROW_HEIGHT), left = take_left(&row, LABEL_WIDTH);
    if (!is_long) write_in(panel, left, (TextStyle){THEME_MUTED}, label);
    return row;
}

void panel_heading(Panel *panel, const char *text) {
    panel_space(panel, 8);
    write_in(panel, panel_space(panel, 22), (TextStyle){THEME_ACCENT}, text);
}

void panel_note(Panel *panel, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = text_format_list(panel->canvas.arena, format, arguments);
    va_end(arguments);
    TextList lines = canvas_wrap(panel->canvas.arena, text, TEXT_SIZE_SMALL, panel->column.width);
    panel_space(panel, GAP);
    for (size_t i = 0; i < lines.count; i++)
        write_in(panel, panel_space(panel, 17), (TextStyle){THEME_MUTED, .size = TEXT_SIZE_SMALL},
                 lines.items[i]);
    panel_space(panel, GAP);
}

void panel_readout(Panel *panel, const char *label, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = text_format_list(panel->canvas.arena, format, arguments);
    va_end(arguments);
    TextList lines =
        canvas_wrap(panel->canvas.arena, text, TEXT_SIZE, panel->column.width - LABEL_WIDTH);
    for (size_t i = 0; i < lines.count; i++) {
        Rect row = panel_space(panel, 21), left = take_left(&row, LABEL_WIDTH);
        if (i == 0) write_in(panel, left, (TextStyle){THEME_MUTED}, label);
        write_in(panel, row, (TextStyle){THEME_TEXT}, lines.items[i]);
    }
}

/* ---- Controls ---- */

static void draw_arrow(Panel *panel, Point at, bool is_open, Rgba color) {
    Point along = is_open ? (Point){0, 2} : (Point){2, 0}, across = {2 * along.y, 2 * along.x};
    Point back = point_sub(at, along);
    Point arrow[] = {point_sub(back, across), point_add(at, along), point_add(back, across)};
    canvas_path(&panel->canvas, arrow, 3, 1.4f, color);
}

bool panel_section(Panel *panel, const char *title, bool *is_open) {
    Rect row = panel_space(panel, 36);
    canvas_box(&panel->canvas, (Rect){row.x, row.y, row.width, 1}, 0, THEME_CONTROL);
    panel->help = NULL;
    Sensed sensed = panel_sense(panel, title, row);
    *is_open ^= sensed.was_clicked;
    Rgba color = sensed.is_hovered || *is_open ? THEME_TEXT : THEME_MUTED;
    draw_arrow(panel, rect_center(take_right(&row, 12)), *is_open,
               sensed.is_hovered ? color : THEME_FAINT);
    write_in(panel, row, (TextStyle){color, .size = TEXT_SIZE + 1}, title);
    return *is_open;
}

bool panel_switch(Panel *panel, const char *label, bool *value) {
    Rect row = panel_space(panel, ROW_HEIGHT);
    Sensed sensed = panel_sense(panel, label, row);
    *value ^= sensed.was_clicked;
    Rect track = rect_around(rect_center(take_right(&row, 30)), 30, 16);
    write_in(panel, row, (TextStyle){sensed.is_hovered ? THEME_TEXT : THEME_MUTED}, label);
    canvas_box(&panel->canvas, track, 8, *value ? THEME_ACCENT : THEME_TRACK);
    Point knob = {track.x + (*value ? 22 : 8), track.y + 8};
    canvas_disc(&panel->canvas, knob, 6, *value ? THEME_TEXT : THEME_MUTED);
    return sensed.was_clicked;
}

static bool edit_text(Panel *panel, const char *label, Rect row, char *text, size_t capacity) {
    register_control(panel, label, control_within(row));
    return gui_edit_text(panel->gui, label, control_within(row), text, capacity);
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
    Rect row = labelled_row(panel, label), field = take_right(&row, VALUE_WIDTH);
    take_right(&row, GAP);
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
    Rect swatch = rect_around(rect_center(take_right(&row, VALUE_WIDTH)), VALUE_WIDTH, 18);
    write_in(panel, row, (TextStyle){THEME_MUTED}, label);
    register_control(panel, label, swatch);
    bool is_changed = gui_edit_color(panel->gui, label, swatch, color);
    canvas_box(&panel->canvas, swatch, CORNER_RADIUS, rgba_of(*color, 1));
    canvas_outline(&panel->canvas, swatch, CORNER_RADIUS, 1, THEME_TRACK);
    return is_changed;
}

bool panel_text_field(Panel *panel, const char *label, char *text, size_t capacity) {
    return edit_text(panel, label, labelled_row(panel, label), text, capacity);
}

/* ---- Buttons and choices ---- */

static float button_width(const char *text) {
    return canvas_text_width(text, TEXT_SIZE_SMALL + 1) + 12;
}

static float buttons_width(const char *const *texts, size_t count) {
    float width = -GAP;
    for (size_t i = 0; i < count; i++) width += button_width(texts[i]) + GAP;
    return width;
}

/* Spreads the buttons over the row, all alike in width if they fit so. */
static int button_row(Panel *panel, Rect row, const char *const *texts, int count, int chosen) {
    float even = (row.width + GAP) / count - GAP,
          spare = (row.width - buttons_width(texts, count)) / count;
    bool is_even = true;
    for (int i = 0; i < count; i++) is_even &= button_width(texts[i]) <= even;
    int clicked = -1;
    for (int i = 0; i < count; i++) {
        Rect button =
            control_within(take_left(&row, is_even ? even : button_width(texts[i]) + spare));
        take_left(&row, GAP);
        Sensed sensed = panel_sense(panel, texts[i], button);
        if (sensed.was_clicked) clicked = i;
        Rgba fill = i == chosen ? THEME_CHOSEN : sensed.is_hovered ? THEME_TRACK : THEME_CONTROL;
        canvas_box(&panel->canvas, button, CORNER_RADIUS, fill);
        Rgba color =
            i == chosen || sensed.is_hovered ? THEME_TEXT : rgba_mix(THEME_TEXT, THEME_MUTED, 0.5f);
        write_in(panel, button, (TextStyle){color, .size = TEXT_SIZE_SMALL + 1, ALIGN_CENTER},
                 texts[i]);
    }
    return clicked;
}

/* In as few rows as will hold them, filled evenly. */
static int button_rows(Panel *panel, TextList texts, int chosen) {
    int count = texts.count, clicked = -1;
    float rows = ceilf(buttons_width(texts.items, count) / panel->column.width);
    int most = ceilf(count / max_float(rows, 1));
    for (int first = 0, taken; first < count; first += taken) {
        taken = clamp_int(count - first, 1, most);
        while (taken > 1 && buttons_width(texts.items + first, taken) > panel->column.width)
            taken--;
        int hit = button_row(panel, panel_space(panel, ROW_HEIGHT - 2), texts.items + first, taken,
                             chosen - first);
        if (hit >= 0) clicked = first + hit;
    }
    return clicked;
}

int panel_buttons(Panel *panel, const char *labels) {
    return button_rows(panel, text_split(panel->canvas.arena, labels, "|"), -1);
}

bool panel_choice_among(Panel *panel, const char *label, TextList choices, int *index) {
    int clicked;
    if (label && buttons_width(choices.items, choices.count) <= panel->column.width - LABEL_WIDTH) {
        clicked =
            button_row(panel, labelled_row(panel, label), choices.items, choices.count, *index);
    } else {
        if (label) write_in(panel, panel_space(panel, 24), (TextStyle){THEME_MUTED}, label);
        clicked = button_rows(panel, choices, *index);
        panel_space(panel, 2);
    }
    if (clicked >= 0) *index = clicked;
    return clicked >= 0;
}

bool panel_choice(Panel *panel, const char *label, const char *choices, int *index) {
    return panel_choice_among(panel, label, text_split(panel->canvas.arena, choices, "|"), index);
}

/* ---- Lists ---- */

static bool tick_box(Panel *panel, const char *label, Rect rect, bool *is_ticked) {
    bool was_clicked = panel_sense(panel, label, rect).was_clicked;
    *is_ticked ^= was_clicked;
    Point at = rect_center(rect);
    canvas_box(&panel->canvas, rect_around(at, 14, 14), 3, *is_ticked ? THEME_ACCENT : THEME_TRACK);
    Point tick[] = {{at.x - 3.5f, at.y}, {at.x - 1, at.y + 2.7f}, {at.x + 3.8f, at.y - 3}};
    if (*is_ticked) canvas_path(&panel->canvas, tick, 3, 1.6f, THEME_PANEL);
    return was_clicked;
}

void panel_reveal_next(Panel *panel) {
    Rect middle = {panel->column.x, panel->column.y + LIST_ROW_HEIGHT / 2.0f, panel->column.width,
                   1};
    if (!gui_is_visible(panel->gui, middle)) gui_scroll_to(panel->gui, middle.y);
}

RowAction panel_row(Panel *panel, PanelRow row) {
    Arena *arena = panel->canvas.arena;
    Rect rest = panel_space(panel, LIST_ROW_HEIGHT);
    if (!panel->sought && !gui_is_visible(panel->gui, rest)) return ROW_UNTOUCHED;
    take_left(&rest, 14.f * row.depth);
    if (row.is_open) {
        Rect arrow = take_left(&rest, 14);
        *row.is_open ^=
            panel_sense(panel, text_format(arena, "%s arrow", row.text), arrow).was_clicked;
        draw_arrow(panel, rect_center(arrow), *row.is_open, THEME_MUTED);
    }
    bool was_ticked = row.is_ticked && tick_box(panel, text_format(arena, "%s tick", row.text),
                                                take_left(&rest, 20), row.is_ticked);
    Sensed sensed = panel_sense(panel, row.text, rest);
    if (row.is_selected || sensed.is_hovered)
        canvas_box(&panel->canvas, rest, CORNER_RADIUS,
                   row.is_selected ? THEME_CHOSEN : THEME_CONTROL);
    take_left(&rest, 6);
    take_right(&rest, 6);
    if (row.swatch.alpha)
        canvas_disc(&panel->canvas, (Point){take_left(&rest, 15).x + 4, rect_center(rest).y}, 4,
                    row.swatch);
    if (row.detail)
        write_in(panel, take_right(&rest, canvas_text_width(row.detail, TEXT_SIZE) + 6),
                 (TextStyle){THEME_MUTED, .align = ALIGN_RIGHT}, row.detail);
    write_in(panel, rest, (TextStyle){THEME_TEXT}, row.text);
    return was_ticked ? ROW_TICKED : sensed.was_clicked ? ROW_CLICKED : ROW_UNTOUCHED;
}
