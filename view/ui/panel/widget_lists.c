/* Lists and trees of rows. */
#include "view/ui/gui/theme.h"
#include "view/ui/panel/widget_parts.h"

enum { LIST_ROW_HEIGHT = 24, LIST_ROWS_SHOWN = 8 };

Rect panel_begin_list(Panel *panel, const char *name, size_t row_count) {
    bool scrolls = row_count > LIST_ROWS_SHOWN;
    Rect rect =
        panel_space(panel, LIST_ROW_HEIGHT * (scrolls ? LIST_ROWS_SHOWN - 0.5f : row_count));
    panel_space(panel, PANEL_GAP);
    panel->searched_list = panel->sought ? rect : (Rect){0};
    Rect after = panel_begin_pane(panel, name, rect);
    if (scrolls) panel->column.width -= 10;
    return after;
}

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
    rect_take_left(&rest, 14.f * row.depth);
    if (row.is_open) {
        Rect arrow = rect_take_left(&rest, 14);
        *row.is_open ^=
            panel_sense(panel, text_format(arena, "%s arrow", row.text), arrow).was_clicked;
        panel_arrow(panel, rect_center(arrow), *row.is_open, THEME_MUTED);
    }
    bool was_ticked = row.is_ticked && tick_box(panel, text_format(arena, "%s tick", row.text),
                                                rect_take_left(&rest, 20), row.is_ticked);
    Sensed sensed = panel_sense(panel, row.text, rest);
    if (row.is_selected || sensed.is_hovered)
        canvas_box(&panel->canvas, rest, CORNER_RADIUS,
                   row.is_selected ? THEME_CHOSEN : THEME_CONTROL);
    rect_take_left(&rest, 6);
    rect_take_right(&rest, 6);
    if (row.swatch.alpha)
        canvas_disc(&panel->canvas, (Point){rect_take_left(&rest, 15).x + 4, rect_center(rest).y},
                    4, row.swatch);
    if (row.detail)
        panel_write(panel, rect_take_right(&rest, canvas_text_width(row.detail, TEXT_SIZE) + 6),
                    (TextStyle){THEME_MUTED, .align = ALIGN_RIGHT}, row.detail);
    panel_write(panel, rest, (TextStyle){THEME_TEXT}, row.text);
    return was_ticked ? ROW_TICKED : sensed.was_clicked ? ROW_CLICKED : ROW_UNTOUCHED;
}
