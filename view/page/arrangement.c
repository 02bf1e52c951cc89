/* Where the panels and their views stand. All have one scale: the largest at which every row fits
 * the page. Rows with equally many panels share their columns, so that they form a grid. A view's
 * cell is never narrower than its text, so no label touches another. */
#include "view/page/views.h"

enum { VIEW_GAP = 8, ROW_GAP = 10, PANEL_GAP = 20, HEADING_HEIGHT = 22, TITLE_HEIGHT = 30 };
enum { LEGEND_GAP = 6, LEGEND_FOOT = 9 /* which the legend leaves empty */ };
enum { LABEL_HEIGHT = 17, LETTER_RISE = 11 };
enum { MOST_CELLS = MOST_LEVELS }; /* along a side of a panel */

/* A journal's one column, one and a half, and two. "auto" is the first that is wide enough. */
static const float usual_widths_mm[] = {85, 120, 180};
static const float least_magnification = 0.3f, most_magnification = 8;

typedef struct {
    PagePanel **panels;
    size_t count;
} Row;

typedef LIST(Row) Rows;

static float room_of_width(const Page *page, float width_mm) {
    return width_mm / page->mm_per_point - 2 * PAGE_MARGIN;
}

float page_room(const Page *page) {
    float asked = page->request.settings->width;
    return room_of_width(page,
                         isnan(asked) ? usual_widths_mm[COUNT_OF(usual_widths_mm) - 1] : asked);
}

/* ---- Within a panel ---- */

typedef struct {
    int columns, rows;
    float widths[MOST_CELLS], heights[MOST_CELLS], above[MOST_CELLS], below[MOST_CELLS];
    Point size;
} Cells;

static Point view_size(const View *view, float scale) {
    return point_step(view->fixed_size, (Point){view->extent.width, view->extent.height}, scale);
}

static Cells cells_of(const PagePanel *panel, float scale) {
    Cells cells = {0};
    for (size_t n = 0; n < panel->views.count; n++) {
        const View *view = panel->views.items[n];
        Point size = view_size(view, scale);
        int row = view->row, column = view->column;
        float text = max_float(view->label ? canvas_text_width(view->label, TEXT_SIZE_SMALL) : 0,
                               view->left ? LETTERS_WIDTH : 0);
        cells.columns = clamp_int(column + 1, cells.columns, MOST_CELLS);
        cells.widths[column] = max_float(cells.widths[column], max_float(size.x, text));
        if (view->spans_rows) continue;
        cells.rows = clamp_int(row + 1, cells.rows, MOST_CELLS);
        cells.heights[row] = max_float(cells.heights[row], size.y);
        if (view->left) cells.above[row] = LETTER_RISE;
        if (view->label) cells.below[row] = LABEL_HEIGHT;
    }
    for (int n = 0; n < cells.columns; n++) cells.size.x += cells.widths[n] + (n ? VIEW_GAP : 0);
    for (int n = 0; n < cells.rows; n++)
        cells.size.y += cells.above[n] + cells.heights[n] + cells.below[n] + (n ? VIEW_GAP : 0);
    return cells;
}

/* The columns share what the panel's room has to spare. */
static void place_in_panel(PagePanel *panel, Rect room) {
    Cells cells = cells_of(panel, panel->page->scale);
    float spare = (room.width - cells.size.x) / (float)cells.columns;
    float top = room.y + (room.height - cells.size.y) / 2;
    for (size_t n = 0; n < panel->views.count; n++) {
        View *view = panel->views.items[n];
        Point size = view_size(view, panel->page->scale);
        Rect cell = {room.x, top + cells.above[view->row], cells.widths[view->column] + spare,
                     cells.heights[view->row]};
        for (int column = 0; column < view->column; column++)
            cell.x += cells.widths[column] + spare + VIEW_GAP;
        for (int row = 0; row < view->row; row++)
            cell.y += cells.above[row] + cells.heights[row] + cells.below[row] + VIEW_GAP;
        if (view->spans_rows) {
            cell.y = top + (cells.size.y - LABEL_HEIGHT - size.y) / 2;
            cell.height = size.y;
        }
        view->cell = cell;
        view->place = rect_around(rect_center(cell), size.x, size.y);
    }
}

/* ---- Rows ---- */

static Rows rows_of(Arena *arena, Page *page) {
    Rows rows = {0};
    for (size_t n = 0; n < page->panels.count; n++) {
        if (n == 0 || page->panels.items[n]->asked->starts_row)
            list_push(arena, &rows, (Row){&page->panels.items[n]});
        rows.items[rows.count - 1].count++;
    }
    return rows;
}

/* Gives each panel its width, and returns the row's. */
static float measure_row(Rows rows, Row row, float scale) {
    float total = PANEL_GAP * (float)(row.count - 1);
    for (size_t n = 0; n < row.count; n++) {
        float width = canvas_text_width(row.panels[n]->letter, TEXT_SIZE_LARGE);
        for (size_t other = 0; other < rows.count; other++)
            if (rows.items[other].count == row.count)
                width = max_float(width, cells_of(rows.items[other].panels[n], scale).size.x);
        total += row.panels[n]->width = width;
    }
    return total;
}

static bool rows_fit(Rows rows, float scale, float room) {
    for (size_t n = 0; n < rows.count; n++)
        if (measure_row(rows, rows.items[n], scale) > room) return false;
    return true;
}

static float largest_scale(const Page *page, Rows rows, float room) {
    enum { HALVINGS = 20 };
    float low = 0, high = most_magnification / page->mm_per_point;
    for (int step = 0; step < HALVINGS; step++)
        *(rows_fit(rows, (low + high) / 2, room) ? &low : &high) = (low + high) / 2;
    return low;
}

/* Returns the height of its foot. */
static float place_row(const Page *page, Rows rows, Row row, float top) {
    float room = page->size.x - 2 * PAGE_MARGIN;
    float spare = (room - measure_row(rows, row, page->scale)) / (float)row.count;
    float heading = 0, height = 0, left = PAGE_MARGIN;
    for (size_t n = 0; n < row.count; n++) {
        if (*row.panels[n]->letter || *row.panels[n]->settings.title) heading = HEADING_HEIGHT;
        height = max_float(height, cells_of(row.panels[n], page->scale).size.y);
    }
    for (size_t n = 0; n < row.count; n++) {
        PagePanel *panel = row.panels[n];
        panel->width += spare;
        panel->heading = (Point){left, top + TEXT_SIZE_LARGE / 2.0f};
        place_in_panel(panel, (Rect){left, top + heading, panel->width, height});
        left += panel->width + PANEL_GAP;
    }
    return top + heading + height;
}

bool page_place_views(Page *page, Error *error) {
    const float smallest_scale = 0.15f; /* a hemisphere is then as long as four letters */
    SCRATCH(scratch);
    const Settings *settings = page->request.settings;
    Rows rows = rows_of(&scratch, page);
    float width_mm = settings->width;
    for (size_t n = 0; n < COUNT_OF(usual_widths_mm); n++) {
        if (isnan(settings->width)) width_mm = usual_widths_mm[n];
        page->scale = largest_scale(page, rows, room_of_width(page, width_mm));
        if (page->scale * page->mm_per_point >= least_magnification) break;
    }
    if (page->scale < smallest_scale)
        return fail(error,
                    "layout: its widest row does not fit in %g mm with text of %g points; give a "
                    "larger --width, a smaller --font-size, or fewer columns",
                    width_mm, settings->font_size);
    page->size.x = width_mm / page->mm_per_point;
    float y = PAGE_MARGIN + (*settings->title ? TITLE_HEIGHT : 0);
    size_t last_colored = 0; /* the legend follows it, and so comes before a closing table */
    for (size_t n = 0; n < rows.count; n++)
        for (size_t panel = 0; panel < rows.items[n].count; panel++)
            if (rows.items[n].panels[panel]->kind->shows_colors) last_colored = n;
    for (size_t n = 0; n < rows.count; n++) {
        y = place_row(page, rows, rows.items[n], y + (n ? ROW_GAP : 0));
        if (n != last_colored || !page->legend.count) continue;
        page->legend_top = y + LEGEND_GAP;
        y = page->legend_top + page_lay_out_legend(page, NULL) - LEGEND_FOOT;
    }
    page->size.y = y + PAGE_MARGIN;
    return true;
}
