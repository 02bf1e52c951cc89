#include "view/ui/panel/widgets.h"

#include <string.h>

#include "view/ui/gui/theme.h"
#include "view/ui/panel/widget_parts.h"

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

Rect panel_space(Panel *panel, float height) {
    Rect rect = {panel->column.x, panel->column.y, panel->column.width, height};
    panel->column.y += height;
    return rect;
}

void panel_register(Panel *panel, const char *label, Rect rect) {
    bool is_visible = gui_is_visible(panel->gui, rect_around(rect_center(rect), 2, 2));
    if (panel->sought && text_equal(panel->sought, label)) {
        if (!is_visible) gui_scroll_to(panel->gui, rect.y);
        panel->sought = NULL;
    }
    list_push(panel->canvas.arena, &panel->controls,
              (Control){text_copy(panel->canvas.arena, label, strlen(label)), rect, is_visible});
}

Sensed panel_sense(Panel *panel, const char *label, Rect rect) {
    panel_register(panel, label, rect);
    Sensed sensed = gui_sense(panel->gui, label, rect);
    if (sensed.is_hovered || sensed.is_held) panel->hovered_help = panel->help;
    panel->is_held |= sensed.is_held;
    return sensed;
}

Rect panel_control_in(Rect row) {
    return rect_around(rect_center(row), row.width, CONTROL_HEIGHT);
}

/* ---- Text ---- */

void panel_write(Panel *panel, Rect rect, TextStyle style, const char *text) {
    style.max_width = rect.width + 0.01f;
    Point at = {rect.x + rect.width * (float)style.align / 2, rect_center(rect).y};
    canvas_text(&panel->canvas, at, style, text);
}

Rect panel_labeled_row(Panel *panel, const char *label) {
    bool is_long = canvas_text_width(label, TEXT_SIZE) > LABEL_WIDTH - PANEL_GAP;
    if (is_long) panel_write(panel, panel_space(panel, 20), (TextStyle){THEME_MUTED}, label);
    Rect row = panel_space(panel, ROW_HEIGHT), left = rect_take_left(&row, LABEL_WIDTH);
    if (!is_long) panel_write(panel, left, (TextStyle){THEME_MUTED}, label);
    return row;
}

void panel_heading(Panel *panel, const char *text) {
    panel_space(panel, 8);
    panel_write(panel, panel_space(panel, 22), (TextStyle){THEME_ACCENT}, text);
}

void panel_note(Panel *panel, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = text_format_list(panel->canvas.arena, format, arguments);
    va_end(arguments);
    TextList lines = canvas_wrap(panel->canvas.arena, text, TEXT_SIZE_SMALL, panel->column.width);
    panel_space(panel, PANEL_GAP);
    for (size_t i = 0; i < lines.count; i++)
        panel_write(panel, panel_space(panel, 17),
                    (TextStyle){THEME_MUTED, .size = TEXT_SIZE_SMALL}, lines.items[i]);
    panel_space(panel, PANEL_GAP);
}

void panel_readout(Panel *panel, const char *label, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = text_format_list(panel->canvas.arena, format, arguments);
    va_end(arguments);
    TextList lines =
        canvas_wrap(panel->canvas.arena, text, TEXT_SIZE, panel->column.width - LABEL_WIDTH);
    for (size_t i = 0; i < lines.count; i++) {
        Rect row = panel_space(panel, 21), left = rect_take_left(&row, LABEL_WIDTH);
        if (i == 0) panel_write(panel, left, (TextStyle){THEME_MUTED}, label);
        panel_write(panel, row, (TextStyle){THEME_TEXT}, lines.items[i]);
    }
}

/* ---- Controls ---- */

void panel_arrow(Panel *panel, Point at, bool is_open, Rgba color) {
    Point along = is_open ? (Point){0, 2} : (Point){2, 0}, across = {2 * along.y, 2 * along.x};
    Point back = point_sub(at, along);
    Point arrow[] = {point_sub(back, across), point_add(at, along), point_add(back, across)};
    canvas_path(&panel->canvas, arrow, 3, 1.4f, color);
}

bool panel_section(Panel *panel, const char *title, bool *is_open) {
    Rect row = panel_space(panel, 32);
    canvas_box(&panel->canvas, (Rect){row.x, row.y, row.width, 1}, 0, THEME_CONTROL);
    panel->help = NULL;
    Sensed sensed = panel_sense(panel, title, row);
    *is_open ^= sensed.was_clicked;
    Rgba color = sensed.is_hovered || *is_open ? THEME_TEXT : THEME_MUTED;
    panel_arrow(panel, rect_center(rect_take_right(&row, 12)), *is_open,
                sensed.is_hovered ? color : THEME_FAINT);
    panel_write(panel, row, (TextStyle){color, .size = TEXT_SIZE + 1}, title);
    return *is_open;
}

bool panel_switch(Panel *panel, const char *label, bool *value) {
    Rect row = panel_space(panel, ROW_HEIGHT);
    Sensed sensed = panel_sense(panel, label, row);
    *value ^= sensed.was_clicked;
    Rect track = rect_around(rect_center(rect_take_right(&row, 30)), 30, 16);
    panel_write(panel, row, (TextStyle){sensed.is_hovered ? THEME_TEXT : THEME_MUTED}, label);
    canvas_box(&panel->canvas, track, 8, *value ? THEME_ACCENT : THEME_TRACK);
    Point knob = {track.x + (*value ? 22 : 8), track.y + 8};
    canvas_disc(&panel->canvas, knob, 6, *value ? THEME_TEXT : THEME_MUTED);
    return sensed.was_clicked;
}

/* ---- Buttons and choices ---- */

static float button_width(const char *text) {
    return canvas_text_width(text, TEXT_SIZE_SMALL + 1) + 12;
}

static float buttons_width(const char *const *texts, size_t count) {
    float width = -PANEL_GAP;
    for (size_t i = 0; i < count; i++) width += button_width(texts[i]) + PANEL_GAP;
    return width;
}

/* Spreads the buttons over the row, all alike in width if they fit so. */
static int button_row(Panel *panel, Rect row, const char *const *texts, int count, int chosen) {
    float even = (row.width + PANEL_GAP) / count - PANEL_GAP,
          spare = (row.width - buttons_width(texts, count)) / count;
    bool is_even = true;
    for (int i = 0; i < count; i++) is_even &= button_width(texts[i]) <= even;
    int clicked = -1;
    for (int i = 0; i < count; i++) {
        Rect button =
            panel_control_in(rect_take_left(&row, is_even ? even : button_width(texts[i]) + spare));
        rect_take_left(&row, PANEL_GAP);
        Sensed sensed = panel_sense(panel, texts[i], button);
        if (sensed.was_clicked) clicked = i;
        Rgba fill = i == chosen ? THEME_CHOSEN : sensed.is_hovered ? THEME_TRACK : THEME_CONTROL;
        canvas_box(&panel->canvas, button, CORNER_RADIUS, fill);
        Rgba color =
            i == chosen || sensed.is_hovered ? THEME_TEXT : rgba_mix(THEME_TEXT, THEME_MUTED, 0.5f);
        panel_write(panel, button, (TextStyle){color, .size = TEXT_SIZE_SMALL + 1, ALIGN_CENTER},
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
        clicked = button_row(panel, panel_labeled_row(panel, label), choices.items, choices.count,
                             *index);
    } else {
        if (label) panel_write(panel, panel_space(panel, 24), (TextStyle){THEME_MUTED}, label);
        clicked = button_rows(panel, choices, *index);
        panel_space(panel, 2);
    }
    if (clicked >= 0) *index = clicked;
    return clicked >= 0;
}

bool panel_choice(Panel *panel, const char *label, const char *choices, int *index) {
    return panel_choice_among(panel, label, text_split(panel->canvas.arena, choices, "|"), index);
}
