/* What the files of a page share: its panels, their views, and the kinds of panel. */
#pragma once

#include "view/layers/slices/slices.h"
#include "view/page/page.h"

typedef struct PagePanel PagePanel;

typedef struct {
    PagePanel *panel;
    Settings settings;
    int row, column;
    bool spans_rows; /* it stands half way up its panel, in a column of its own */

    /* What it shows, in mm of the brain on its own plane: x to the right, and y down. */
    Rect extent;
    Point fixed_size; /* in points, in place of that, for one that shows no brain */
    bool is_flat;     /* a slice or a projection */
    Slice plane;      /* of a flat one; its centre is the origin of `extent` */

    const char *label;        /* stands under it; or NULL */
    const char *left, *right; /* the letters of its upper corners; or NULL */
    void *own;                /* its kind's */

    Rect cell, place; /* on the page: all of its room, and its picture */
} View;

typedef struct {
    /* Adds the views. The scene has the panel's settings, and may be left with others. */
    bool (*add_views)(PagePanel *panel, Error *error);

    /* The scene has the view's settings; for `describe`, those of the panel's first view. */
    bool (*draw)(View *view, Canvas *canvas, Error *error);
    bool (*pick)(const View *view, Point point, AreaChoice *area, Error *error);
    void (*describe)(const PagePanel *panel, TextBuilder *caption);

    const char *suggestions; /* "name=value ...", for settings that stand at their defaults */
    bool shows_colors;
    bool may_paint; /* the cortex, as the scene does */
    bool is_uncut;  /* the page's cuts are its scenes'; only the panel's own lines cut it */
} PanelKind;

extern const PanelKind scene_panel, surface_panel, glass_panel, slices_panel, table_panel;

struct PagePanel {
    Page *page;
    const PanelKind *kind;
    const LayoutPanel *asked;
    Ui *ui;
    Settings settings;
    const char *letter; /* "" for none */
    bool is_in_mni;     /* the page's space, for this panel */
    LIST(View *) views;
    Point heading; /* the left end of its letter and title */
    float width;
    void *own;
};

enum { PAGE_MARGIN = 4, LETTERS_WIDTH = 26 /* of a view's two, at the least */ };

/* ---- page.c ---- */

/* Gives the panel's scene these settings, which must last. */
bool panel_enter(const PagePanel *panel, Settings *settings, Error *error);

/* With a copy of the panel's settings. */
View *panel_add_view(PagePanel *panel);

/* Fills rows of so many columns with the views, in their order. */
void panel_flow_views(PagePanel *panel, int columns);

/* How many views fit side by side, if each needs this many points; or what `columns` asks. */
int panel_columns(const PagePanel *panel, float least_width);

/* The page's width between its margins; the widest that "auto" may give, until that is decided. */
float page_room(const Page *page);

TextStyle page_text_style(const Page *page, float size, Alignment align);

/* The pixels that a view's place covers. */
static inline Rect view_pixels(const View *view) {
    return rect_rounded(rect_scaled(view->place, view->panel->page->pixels_per_point));
}

/* What is not the paper, in pixels and with one more around; empty if there is nothing. */
Rect pixels_bounds(const Rgba *pixels, int width, int height, Rgba paper);

/* ---- colors.c ---- */

/* Writes the colours that suit the paper, and their shared ends, into the panels' settings. */
bool page_choose_colors(Page *page, Error *error);

/* Entries that read the same become one. */
bool page_gather_legend(Page *page, Error *error);

/* Returns its height, and draws it if there is a canvas. */
float page_lay_out_legend(const Page *page, Canvas *canvas);

/* ---- arrangement.c ---- */

/* Chooses the width and the scale, and places the views and the legend. */
bool page_place_views(Page *page, Error *error);

/* ---- sections.c ---- */

/* A point of the world in the panel's space. */
Vec3 panel_of_world(const PagePanel *panel, Vec3 world);

/* A flat view through the origin, with the letters of its sides. */
View *panel_add_flat_view(PagePanel *panel, SliceName name);

/* The pixels of a flat view's place on the page, as a slice. */
Slice view_drawn_slice(const View *view);

/* What a flat view shows at a point of the page, in the panel's space. */
Vec3 view_place_at(const View *view, Point point);

/* Where a place of its space is seen, in the mm of `extent`. */
static inline Point view_project(const View *view, Vec3 place) {
    return (Point){vec3_dot(place, slice_right(&view->plane)),
                   -vec3_dot(place, slice_kinds[view->plane.name].up)};
}

/* Where the origin of `extent` lies on the page. */
static inline Point view_origin(const View *view) {
    return point_step(rect_corner(view->place, 0), rect_corner(view->extent, 0),
                      -view->panel->page->scale);
}

/* The scene's points: all of them, with their connections, or else those that the plane meets. */
void view_draw_points(const View *view, bool is_projection, Canvas *canvas);

/* ", with the left of the brain on the left", or on the right. */
const char *convention_phrase(const Settings *settings);

/* ---- caption.c ---- */

/* "a", "a and b", "a, b and c". */
const char *caption_list(Arena *arena, TextList items);
