/* A page: panels in rows, each of one or more views, all at one scale and over one legend.
 *
 * It is measured in the points of a canvas, in which TEXT_SIZE_SMALL is the setting `font_size`, so
 * that the marks of the window suit it as they are. Each view borrows its bundle's scene; a caller
 * must update the Ui of every bundle before using that again. */
#pragma once

#include "view/layers/ui.h"

typedef struct {
    const Settings *settings;
    LayoutPanels panels;
    Ui *const *bundles; /* one for each number that the panels use */

    /* Fills the pixels with a part of the Ui's arranged picture, without its overlays. */
    bool (*draw_scene)(Ui *ui, Rect part, Rgba *pixels, Error *error);
} PageRequest;

typedef struct Page {
    Arena *arena;
    PageRequest request;
    LIST(struct PagePanel *) panels;
    Legend legend;
    Medium medium;

    Point size;
    float mm_per_point; /* of paper */
    float scale;        /* points for a millimetre of the brain */
    float legend_top;

    /* Set by page_draw. */
    float pixels_per_point;
    Canvas canvas;
} Page;

/* Finds what each view shows, and where it stands. All is kept in `arena`. */
bool page_arrange(Arena *arena, const PageRequest *request, Page **arranged, Error *error);

/* Whether a table would have anything to list. */
bool page_has_table(const Content *content);

/* Fills the canvas. Its pictures fall on whole pixels at this resolution. */
bool page_draw(Page *page, float pixels_per_point, Error *error);

/* A few sentences: what is shown, under which rule, and in which space. */
bool page_caption(Page *page, const char **caption, Error *error);

typedef struct {
    size_t bundle;
    AreaChoice area;
} PagePick;

/* The area that a drawn page shows at a point, if any. */
bool page_pick(Page *page, Point point, PagePick *pick, Error *error);

/* Whether the point lies in a view that follows the page's own camera. */
bool page_has_camera_at(const Page *page, Point point);

/* For scripts: each view's place, scaled and then moved. */
void page_report(const Page *page, Point corner, float scale, TextBuilder *out);
