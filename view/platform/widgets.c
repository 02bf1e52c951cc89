/* Lays the panel's widgets out one under another, and draws them on a canvas. */
#include "view/platform/widgets.h"

#include <stdio.h>

#include "view/app/theme.h"
#include "view/layers/labels.h"
#include "view/platform/gui.h"
#include "view/platform/slider.h"

/* In points. */
enum { MARGIN = 16, GAP = 4, HEAD_HEIGHT = 88, FOOT_HEIGHT = 68, SECTION_GAP = 10 };
enum { LABEL_WIDTH = 104, VALUE_WIDTH = 48, ROW_HEIGHT = 28, CONTROL_HEIGHT = 22 };
enum { LIST_ROW_HEIGHT = 24, LIST_ROWS_SHOWN = 8, SHORT_LIST_ROWS_SHOWN = 4 };

/* One run of the panel. */
typedef struct {
    Panel panel; /* first, so that a widget's panel leads here */
    Gui *gui;
    Canvas *canvas;
    PanelResult *result;
    Rect whole, body;
    Rect column; /* the next widget goes at its top */
    const char *hovered_help;
    const char *sought;
    bool skips_shortcuts;

    /* What has begun, and waits for its end. */
    Rect list, after_list;
    bool was_list_searched;
    bool is_in_section, is_section_new;
    float section_top;
} Layout;

/* ---- Layout ---- */

static Rect within_margins(Rect rect) {
    return (Rect){rect.x + MARGIN, rect.y, rect.width - 2 * MARGIN, rect.height};
}

static void begin_pane(Layout *layout, const char *name, Rect rect) {
    layout->column = rect;
    layout->column.y = gui_begin_pane(layout->gui, name, rect);
    canvas_clip(layout->canvas, gui_clip(layout->gui));
}

static void end_pane(Layout *layout, Rect column_after) {
    gui_end_pane(layout->gui, layout->column.y);
    layout->column = column_after;
    canvas_clip(layout->canvas, gui_clip(layout->gui));
}

static bool is_visible(const Layout *layout, Rect rect) {
    return rect_overlaps(gui_clip(layout->gui), rect);
}

static Rect take_space(Layout *layout, float height) {
    Rect rect = {layout->column.x, layout->column.y, layout->column.width, height};
    layout->column.y += height;
    return rect;
}

/* Makes a control known to scripts. */
static void enlist(Layout *layout, const char *label, Rect rect) {
    if (layout->skips_shortcuts && layout->panel.is_shortcut) return;
    Arena *arena = layout->panel.arena;
    bool is_seen = is_visible(layout, rect_around(rect_center(rect), 2, 2));
    if (layout->sought && text_equal(layout->sought, label)) {
        if (!is_seen) gui_scroll_to(layout->gui, rect.y);
        layout->sought = NULL;
    }
    list_push(arena, &layout->result->controls,
              (Control){text_format(arena, "%s", label), rect, is_seen});
}

static Sensed sense(Layout *layout, const char *label, Rect rect) {
    enlist(layout, label, rect);
    Sensed sensed = gui_sense(layout->gui, label, rect);
    if (sensed.is_hovered || sensed.is_held) layout->hovered_help = layout->panel.help;
    layout->panel.is_held |= sensed.is_held;
    return sensed;
}

static Rect control_in(Rect row) {
    return rect_around(rect_center(row), row.width, CONTROL_HEIGHT);
}

/* ---- Text ---- */

static void write_in(Layout *layout, Rect rect, TextStyle style, const char *text) {
    style.max_width = rect.width + 0.01f;
    Point at = {rect.x + rect.width * (float)style.align / 2, rect_center(rect).y};
    canvas_text(layout->canvas, at, style, text);
}

static Rect labeled_row(Layout *layout, const char *label) {
    bool is_long = canvas_text_width(label, TEXT_SIZE) > LABEL_WIDTH - GAP;
    if (is_long) write_in(layout, take_space(layout, 20), (TextStyle){THEME_MUTED}, label);
    Rect row = take_space(layout, ROW_HEIGHT), left = rect_take_left(&row, LABEL_WIDTH);
    if (!is_long) write_in(layout, left, (TextStyle){THEME_MUTED}, label);
    return row;
}

static void show_heading(Layout *layout, const char *text) {
    take_space(layout, 8);
    write_in(layout, take_space(layout, 22), (TextStyle){THEME_ACCENT}, text);
}

static void show_note(Layout *layout, Rgba color, const char *text) {
    TextList lines = canvas_wrap(layout->panel.arena, text, TEXT_SIZE_SMALL, layout->column.width);
    take_space(layout, GAP);
    for (size_t i = 0; i < lines.count; i++)
        write_in(layout, take_space(layout, 17), (TextStyle){color, .size = TEXT_SIZE_SMALL},
                 lines.items[i]);
    take_space(layout, GAP);
}

static void show_readout(Layout *layout, const char *label, const char *text) {
    TextList lines =
        canvas_wrap(layout->panel.arena, text, TEXT_SIZE, layout->column.width - LABEL_WIDTH);
    for (size_t i = 0; i < lines.count; i++) {
        Rect row = take_space(layout, 21), left = rect_take_left(&row, LABEL_WIDTH);
        if (i == 0) write_in(layout, left, (TextStyle){THEME_MUTED}, label);
        write_in(layout, row, (TextStyle){THEME_TEXT}, lines.items[i]);
    }
}

/* ---- Controls ---- */

static void draw_arrow(Layout *layout, Point at, bool is_open, Rgba color) {
    Point along = is_open ? (Point){0, 2} : (Point){2, 0}, across = {2 * along.y, 2 * along.x};
    Point back = point_sub(at, along);
    Point arrow[] = {point_sub(back, across), point_add(at, along), point_add(back, across)};
    canvas_path(layout->canvas, arrow, 3, 1.4f, color);
}

static bool show_switch(Layout *layout, const char *label, bool *value) {
    Rect row = take_space(layout, ROW_HEIGHT);
    Sensed sensed = sense(layout, label, row);
    *value ^= sensed.was_clicked;
    Rect track = rect_around(rect_center(rect_take_right(&row, 30)), 30, 16);
    write_in(layout, row, (TextStyle){sensed.is_hovered ? THEME_TEXT : THEME_MUTED}, label);
    canvas_box(layout->canvas, track, 8, *value ? THEME_ACCENT : THEME_TRACK);
    Point knob = {track.x + (*value ? 22 : 8), track.y + 8};
    canvas_disc(layout->canvas, knob, 6, *value ? THEME_TEXT : THEME_MUTED);
    return sensed.was_clicked;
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
static int button_row(Layout *layout, Rect row, const char *const *texts, int count, int chosen) {
    float even = (row.width + GAP) / count - GAP,
          spare = (row.width - buttons_width(texts, count)) / count;
    bool is_even = true;
    for (int i = 0; i < count; i++) is_even &= button_width(texts[i]) <= even;
    int clicked = -1;
    for (int i = 0; i < count; i++) {
        Rect button =
            control_in(rect_take_left(&row, is_even ? even : button_width(texts[i]) + spare));
        rect_take_left(&row, GAP);
        Sensed sensed = sense(layout, texts[i], button);
        if (sensed.was_clicked) clicked = i;
        Rgba fill = i == chosen ? THEME_CHOSEN : sensed.is_hovered ? THEME_TRACK : THEME_CONTROL;
        canvas_box(layout->canvas, button, CORNER_RADIUS, fill);
        Rgba color =
            i == chosen || sensed.is_hovered ? THEME_TEXT : rgba_mix(THEME_TEXT, THEME_MUTED, 0.5f);
        write_in(layout, button, (TextStyle){color, .size = TEXT_SIZE_SMALL + 1, ALIGN_CENTER},
                 texts[i]);
    }
    return clicked;
}

/* In as few rows as will hold them, filled evenly. */
static int button_rows(Layout *layout, TextList texts, int chosen) {
    int count = texts.count, clicked = -1;
    float rows = ceilf(buttons_width(texts.items, count) / layout->column.width);
    int most = ceilf(count / max_float(rows, 1));
    for (int first = 0, taken; first < count; first += taken) {
        taken = clamp_int(count - first, 1, most);
        while (taken > 1 && buttons_width(texts.items + first, taken) > layout->column.width)
            taken--;
        int hit = button_row(layout, take_space(layout, ROW_HEIGHT - 2), texts.items + first, taken,
                             chosen - first);
        if (hit >= 0) clicked = first + hit;
    }
    return clicked;
}

static bool show_choice_among(Layout *layout, const char *label, TextList choices, int *index) {
    int clicked;
    if (label &&
        buttons_width(choices.items, choices.count) <= layout->column.width - LABEL_WIDTH) {
        clicked =
            button_row(layout, labeled_row(layout, label), choices.items, choices.count, *index);
    } else {
        if (label) write_in(layout, take_space(layout, 24), (TextStyle){THEME_MUTED}, label);
        clicked = button_rows(layout, choices, *index);
        take_space(layout, 2);
    }
    if (clicked >= 0) *index = clicked;
    return clicked >= 0;
}

static bool show_swatches(Layout *layout, const Widget *widget) {
    enum { ACROSS = 7, HEIGHT = 17 };
    Rect row = {0};
    bool is_changed = false;
    for (int index = 0; index < (int)widget->choices.count; index++) {
        if (index % ACROSS == 0) row = take_space(layout, HEIGHT);
        float width = row.width / ACROSS;
        Rect cell = rect_padded((Rect){row.x + width * (index % ACROSS), row.y, width, HEIGHT}, -2);
        labels_draw_ramp(layout->canvas, cell, &widget->swatches[index], false);
        if (index == *widget->index)
            canvas_outline(layout->canvas, rect_padded(cell, 1.5f), 2, 1.5f, THEME_TEXT);
        layout->panel.help = widget->choices.items[index];
        if (sense(layout, layout->panel.help, cell).was_clicked)
            *widget->index = index, is_changed = true;
    }
    return is_changed;
}

/* ---- Sliders, colours and text ---- */

static bool edit_text(Layout *layout, const char *label, Rect row, char *text, size_t capacity) {
    enlist(layout, label, control_in(row));
    return gui_edit_text(layout->gui, label, control_in(row), text, capacity);
}

static void drag_number(Layout *layout, const char *label, Rect row, float *value,
                        SliderRange range) {
    Rect track = rect_around(rect_center(row), row.width - 12, 3);
    Sensed sensed = sense(layout, label, row);
    if (sensed.is_held)
        *value =
            slider_value_at(range, clamp_float((sensed.pointer.x - track.x) / track.width, 0, 1));
    canvas_box(layout->canvas, track, 1.5f, THEME_TRACK);
    if (isnan(*value)) return;
    track.width *= slider_share_of(range, *value);
    canvas_box(layout->canvas, track, 1.5f, THEME_ACCENT);
    canvas_disc(layout->canvas, (Point){track.x + track.width, track.y + 1.5f},
                sensed.is_hovered || sensed.is_held ? 6.5f : 5.5f, THEME_TEXT);
}

/* A slider, and a field for typing the exact number. */
static bool edit_number(Layout *layout, const char *label, float *value, SliderRange range) {
    float before = *value;
    Rect row = labeled_row(layout, label), field = rect_take_right(&row, VALUE_WIDTH);
    rect_take_right(&row, GAP);
    if (range.low < range.high) drag_number(layout, label, row, value, range);
    char text[32];
    snprintf(text, sizeof text, "%s", slider_text(layout->panel.arena, *value));
    if (edit_text(layout, text_format(layout->panel.arena, "%s value", label), field, text,
                  sizeof text))
        layout->panel.refusal = slider_take_text(layout->panel.arena, range, text, value);
    return slider_has_moved(before, *value);
}

static bool show_color(Layout *layout, const char *label, Color *color) {
    Rect row = take_space(layout, ROW_HEIGHT);
    Rect swatch = rect_around(rect_center(rect_take_right(&row, VALUE_WIDTH)), VALUE_WIDTH, 18);
    write_in(layout, row, (TextStyle){THEME_MUTED}, label);
    enlist(layout, label, swatch);
    bool is_changed = gui_edit_color(layout->gui, label, swatch, color);
    canvas_box(layout->canvas, swatch, CORNER_RADIUS, rgba_of(*color, 1));
    canvas_outline(layout->canvas, swatch, CORNER_RADIUS, 1, THEME_TRACK);
    return is_changed;
}

/* ---- Lists ---- */

static void begin_list(Layout *layout, const char *name, size_t row_count, size_t rows_shown) {
    bool scrolls = row_count > rows_shown;
    layout->list = take_space(layout, LIST_ROW_HEIGHT * (scrolls ? rows_shown - 0.5f : row_count));
    take_space(layout, GAP);
    layout->after_list = layout->column;
    layout->was_list_searched = layout->sought != NULL;
    begin_pane(layout, name, layout->list);
    if (scrolls) layout->column.width -= 10;
}

/* A list that holds the sought control must itself be scrolled to. */
static void end_list(Layout *layout) {
    end_pane(layout, layout->after_list);
    if (layout->was_list_searched && !layout->sought)
        gui_scroll_to(layout->gui, rect_center(layout->list).y);
    layout->list = (Rect){0};
}

static bool tick_box(Layout *layout, const char *label, Rect rect, bool *is_ticked) {
    bool was_clicked = sense(layout, label, rect).was_clicked;
    *is_ticked ^= was_clicked;
    Point at = rect_center(rect);
    canvas_box(layout->canvas, rect_around(at, 14, 14), 3, *is_ticked ? THEME_ACCENT : THEME_TRACK);
    Point tick[] = {{at.x - 3.5f, at.y}, {at.x - 1, at.y + 2.7f}, {at.x + 3.8f, at.y - 3}};
    if (*is_ticked) canvas_path(layout->canvas, tick, 3, 1.6f, THEME_PANEL);
    return was_clicked;
}

static WidgetAction show_row(Layout *layout, PanelRow row) {
    Arena *arena = layout->panel.arena;
    Rect rest = take_space(layout, LIST_ROW_HEIGHT);
    Rect middle = {rest.x, rect_center(rest).y, rest.width, 1};
    if (row.must_show && !is_visible(layout, middle)) gui_scroll_to(layout->gui, middle.y);
    if (!layout->sought && !is_visible(layout, rest)) return WIDGET_UNTOUCHED;
    rect_take_left(&rest, 14.f * row.depth);
    if (row.is_open) {
        Rect arrow = rect_take_left(&rest, 14);
        *row.is_open ^= sense(layout, text_format(arena, "%s arrow", row.text), arrow).was_clicked;
        draw_arrow(layout, rect_center(arrow), *row.is_open, THEME_MUTED);
    }
    bool was_ticked = row.is_ticked && tick_box(layout, text_format(arena, "%s tick", row.text),
                                                rect_take_left(&rest, 20), row.is_ticked);
    Sensed sensed = sense(layout, row.text, rest);
    if (row.is_selected || sensed.is_hovered)
        canvas_box(layout->canvas, rest, CORNER_RADIUS,
                   row.is_selected ? THEME_CHOSEN : THEME_CONTROL);
    rect_take_left(&rest, 6);
    rect_take_right(&rest, 6);
    if (row.swatch.alpha)
        canvas_disc(layout->canvas, (Point){rect_take_left(&rest, 15).x + 4, rect_center(rest).y},
                    4, row.swatch);
    if (row.detail)
        write_in(layout, rect_take_right(&rest, canvas_text_width(row.detail, TEXT_SIZE) + 6),
                 (TextStyle){THEME_MUTED, .align = ALIGN_RIGHT}, row.detail);
    write_in(layout, rest, (TextStyle){THEME_TEXT}, row.text);
    return was_ticked ? WIDGET_TICKED : sensed.was_clicked ? WIDGET_USED : WIDGET_UNTOUCHED;
}

/* ---- The whole ---- */

static bool show_title(Layout *layout, const Widget *widget) {
    enum { BUTTON_GAP = 10 };
    take_space(layout, 10);
    Rect row = take_space(layout, 34);
    for (int n = TITLE_BUTTON_COUNT - 1; n >= 0; n--) {
        const char *text = widget->choices.items[n];
        Rect button = control_in(
            rect_take_right(&row, n == TITLE_KEYS ? CONTROL_HEIGHT : button_width(text)));
        rect_take_right(&row, n == TITLE_REDO ? GAP : BUTTON_GAP);
        Sensed sensed = sense(layout, text, button);
        if (sensed.was_clicked) *widget->index = n;
        bool is_lit = sensed.is_hovered && !widget->is_idle[n];
        canvas_box(layout->canvas, button, n == TITLE_KEYS ? CONTROL_HEIGHT / 2 : CORNER_RADIUS,
                   is_lit               ? THEME_TRACK
                   : widget->is_idle[n] ? THEME_RAISED
                                        : THEME_CONTROL);
        write_in(layout, button,
                 (TextStyle){widget->is_idle[n] ? THEME_FAINT : THEME_TEXT,
                             .size = TEXT_SIZE_SMALL + 1, ALIGN_CENTER},
                 text);
    }
    write_in(layout, row, (TextStyle){THEME_TEXT, .size = TEXT_SIZE + 2}, widget->label);
    take_space(layout, GAP);
    return *widget->index >= 0;
}

static bool show_section(Layout *layout, const char *title, bool *is_open) {
    Rect row = take_space(layout, 32);
    canvas_box(layout->canvas, (Rect){row.x, row.y, row.width, 1}, 0, THEME_CONTROL);
    Sensed sensed = sense(layout, title, row);
    *is_open ^= sensed.was_clicked;
    Rgba color = sensed.is_hovered || *is_open ? THEME_TEXT : THEME_MUTED;
    draw_arrow(layout, rect_center(rect_take_right(&row, 12)), *is_open,
               sensed.is_hovered ? color : THEME_FAINT);
    write_in(layout, row, (TextStyle){color, .size = TEXT_SIZE + 1}, title);
    layout->is_in_section = *is_open;
    layout->is_section_new = sensed.was_clicked;
    layout->section_top = row.y;
    return sensed.was_clicked;
}

/* One that is opened scrolls into sight: its end, if that leaves its title in the pane. */
static void end_section(Layout *layout) {
    Rect body = layout->body;
    take_space(layout, SECTION_GAP);
    float hidden = layout->column.y - (body.y + body.height);
    if (layout->is_section_new && hidden > 0)
        gui_scroll_to(layout->gui,
                      rect_center(body).y + min_float(hidden, layout->section_top - body.y));
    layout->is_in_section = false;
}

static void show_end(Layout *layout) {
    if (layout->list.width > 0)
        end_list(layout);
    else if (layout->is_in_section)
        end_section(layout);
    else
        end_pane(layout, layout->whole);
}

static void show_foot(Layout *layout, const char *hint) {
    Rect foot = {layout->whole.x, layout->whole.height - FOOT_HEIGHT, layout->whole.width,
                 FOOT_HEIGHT};
    canvas_box(layout->canvas, foot, 0, THEME_RAISED);
    layout->column = within_margins(foot);
    take_space(layout, GAP);
    show_note(layout, THEME_MUTED,
              canvas_legible_flags(layout->panel.arena,
                                   layout->hovered_help ? layout->hovered_help : hint));
}

static WidgetAction show(Panel *panel, const Widget *widget) {
    Layout *layout = (Layout *)panel;
    const char *label = widget->label;
    switch (widget->kind) {
    case WIDGET_TITLE: return show_title(layout, widget);
    case WIDGET_BODY:
        begin_pane(layout, "body", layout->body);
        layout->column = within_margins(layout->column);
        break;
    case WIDGET_FOOT: show_foot(layout, widget->text); break;
    case WIDGET_SECTION: return show_section(layout, label, widget->is_on);
    case WIDGET_LIST:
        begin_list(layout, label, widget->count,
                   widget->is_short ? SHORT_LIST_ROWS_SHOWN : LIST_ROWS_SHOWN);
        break;
    case WIDGET_END: show_end(layout); break;
    case WIDGET_GAP: take_space(layout, GAP); break;
    case WIDGET_HEADING: show_heading(layout, label); break;
    case WIDGET_NOTE: show_note(layout, THEME_MUTED, widget->text); break;
    case WIDGET_REFUSAL:
        show_note(layout, THEME_WARNING, canvas_legible_flags(panel->arena, widget->text));
        break;
    case WIDGET_READOUT: show_readout(layout, label, widget->text); break;
    case WIDGET_SWITCH: return show_switch(layout, label, widget->is_on);
    case WIDGET_SLIDER: return edit_number(layout, label, widget->number, widget->range);
    case WIDGET_COLOR: return show_color(layout, label, widget->color);
    case WIDGET_TEXT:
        return edit_text(layout, label, labeled_row(layout, label), widget->typed, widget->count);
    case WIDGET_CHOICE:
        return widget->swatches ? show_swatches(layout, widget)
                                : show_choice_among(layout, label, widget->choices, widget->index);
    case WIDGET_BUTTONS: return (*widget->index = button_rows(layout, widget->choices, -1)) >= 0;
    case WIDGET_ROW: return show_row(layout, widget->row);
    }
    return WIDGET_UNTOUCHED;
}

PanelResult widgets_run_panel(Platform *platform, Arena *arena, const PanelRun *run) {
    if (!platform->toolkit) {
        platform->toolkit = gui_create(platform->arena);
        /* ImGui finds what is under the pointer from the frame before, so there must be one. */
        PanelRun before = *run;
        before.event = NULL;
        widgets_run_panel(platform, arena, &before);
    }
    PanelResult result = {{.arena = arena}};
    Rect whole = run->place;
    Layout layout = {{show, arena},
                     platform->toolkit,
                     &result.canvas,
                     &result,
                     whole,
                     {whole.x, HEAD_HEIGHT, whole.width, whole.height - HEAD_HEIGHT - FOOT_HEIGHT},
                     .sought = run->sought,
                     .skips_shortcuts = run->skips_shortcuts};
    gui_begin_frame(layout.gui, run->size, run->seconds, run->event);
    if (whole.width > 0) {
        begin_pane(&layout, "panel", whole);
        layout.column = within_margins(whole);
        run->describe(run->context, &layout.panel);
        gui_end_pane(layout.gui, 0);
    }
    result.has_used_event = gui_end_frame(layout.gui, &result.canvas);
    return result;
}
