/* The panel's controls, laid out one under another. Those that take a value return true when the
 * user has changed it. Labels and texts are drawn as they are given. */
#pragma once

#include "view/ui/gui/gui.h"

/* A control as a script finds it. */
typedef struct {
    const char *label;
    Rect rect;
    bool is_visible;
} Control;

/* One frame of the panel. */
typedef struct {
    Gui *gui;
    Canvas canvas;
    Rect column; /* the next control goes at its top */

    const char *help;         /* set it before a control, to explain it while it is hovered */
    const char *hovered_help; /* for the panel's foot */
    bool is_held;             /* some control is being dragged */

    const char *sought; /* the label of a control to scroll into sight, or NULL */
    Rect searched_list; /* which must itself be scrolled to, if the control is in it */
    LIST(Control) controls;
    TextList texts; /* all that were drawn */
} Panel;

/* A region that scrolls; the column moves into it. Ending gives the column before back. */
Rect panel_begin_pane(Panel *panel, const char *name, Rect rect);
void panel_end_pane(Panel *panel, Rect column_after);

/* A pane for `row_count` of panel_row that shows a handful and scrolls; end it likewise. */
Rect panel_begin_list(Panel *panel, const char *name, size_t row_count);

/* Takes the next `height` points of the column, to draw on panel->canvas. */
Rect panel_space(Panel *panel, float height);
Sensed panel_sense(Panel *panel, const char *label, Rect rect);

/* A title that opens and closes; returns whether it is open. */
bool panel_section(Panel *panel, const char *title, bool *is_open);

void panel_heading(Panel *panel, const char *text);
void panel_note(Panel *panel, const char *format, ...) PRINTF_LIKE(2, 3); /* small, and wrapped */
void panel_readout(Panel *panel, const char *label, const char *format, ...) PRINTF_LIKE(3, 4);

bool panel_switch(Panel *panel, const char *label, bool *value);
bool panel_slider(Panel *panel, const char *label, float *value, float low, float high);
bool panel_integer(Panel *panel, const char *label, int *value, int low, int high);
bool panel_color(Panel *panel, const char *label, Color *color);
bool panel_text_field(Panel *panel, const char *label, char *text, size_t capacity);

/* Choices are written "a|b|c". An index of -1 lights none; the label may be NULL. */
bool panel_choice(Panel *panel, const char *label, const char *choices, int *index);
bool panel_choice_among(Panel *panel, const char *label, TextList choices, int *index);

/* A row of buttons, "Undo|Redo": the index of the one that was clicked, or -1. */
int panel_buttons(Panel *panel, const char *labels);

/* A line of a list or a tree. Only `text` is needed. */
typedef struct {
    const char *text;
    const char *detail; /* at the right */
    Rgba swatch;
    int depth;
    bool is_selected;
    bool *is_open;   /* gives it an arrow, which toggles this */
    bool *is_ticked; /* gives it a tick box, which toggles this */
} PanelRow;

typedef enum { ROW_UNTOUCHED, ROW_CLICKED, ROW_TICKED } RowAction;

/* Scrolls a list, if need be, so that its next row shows. */
void panel_reveal_next(Panel *panel);

RowAction panel_row(Panel *panel, PanelRow row);
