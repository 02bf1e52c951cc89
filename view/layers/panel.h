/* The panel, as it is described: a list of widgets with no places and no sizes. Each time, the
 * whole description is run again, and a toolkit shows each widget and says what the user did to it.
 * So a toolkit is one function, `show`; platform/widgets.c is the window's.
 *
 * Those that take a value return true when the user has changed it. Text is shown as given. */
#pragma once

#include "view/canvas/canvas.h"
#include "view/settings/ramp.h"

typedef enum {
    WIDGET_TITLE,   /* with the TITLE buttons; `index` gets the one that was clicked */
    WIDGET_BODY,    /* what scrolls between the title and the foot; it has a WIDGET_END */
    WIDGET_FOOT,    /* the help of the widget under the pointer, or else `text` */
    WIDGET_SECTION, /* opens and closes; if it is open, it has a WIDGET_END */
    WIDGET_LIST,    /* of `count` rows, which shows a handful and scrolls; it has a WIDGET_END */
    WIDGET_END,
    WIDGET_GAP,
    WIDGET_HEADING,
    WIDGET_NOTE,
    WIDGET_REFUSAL, /* why the widget before it did not take what it was given */
    WIDGET_READOUT,
    WIDGET_SWITCH,
    WIDGET_SLIDER,
    WIDGET_COLOR,
    WIDGET_TEXT, /* edits `typed`, which has room for `count` bytes */
    WIDGET_CHOICE,
    WIDGET_BUTTONS,
    WIDGET_ROW
} WidgetKind;

enum { TITLE_UNDO, TITLE_REDO, TITLE_KEYS, TITLE_BUTTON_COUNT };

/* A line of a list or a tree. Only `text` is needed. */
typedef struct {
    const char *text;
    const char *detail; /* at the right */
    Rgba swatch;
    int depth;
    bool is_selected;
    bool must_show;  /* the list scrolls to it */
    bool *is_open;   /* gives it an arrow, which toggles this */
    bool *is_ticked; /* gives it a tick box, which toggles this */
} PanelRow;

typedef struct {
    float low, high;
    bool is_whole;
    bool takes_auto; /* which may be typed */
} SliderRange;

typedef struct {
    WidgetKind kind;
    const char *label, *text;
    bool *is_on;
    float *number; /* NaN is "auto" */
    SliderRange range;
    Color *color;
    char *typed;
    size_t count;
    bool is_short;       /* a list that shows fewer rows */
    const bool *is_idle; /* for each of the title's buttons: it has nothing to do now */
    int *index;          /* of the choices; -1 lights none */
    TextList choices;
    const Ramp *swatches; /* if not NULL, they show the choices in place of their names */
    PanelRow row;
} Widget;

typedef enum { WIDGET_UNTOUCHED, WIDGET_USED, WIDGET_TICKED /* of a row */ } WidgetAction;

typedef struct Panel {
    WidgetAction (*show)(struct Panel *panel, const Widget *widget);
    Arena *arena;     /* lasts for this run of the description */
    const char *help; /* set it before a widget, to explain that and those that follow */
    bool is_shortcut; /* likewise, for widgets whose labels a section may also have */

    /* The toolkit's to set. */
    bool is_held;        /* one of the widgets so far is being dragged */
    bool begins_change;  /* this run has a new action, of which no press or key has told */
    const char *refusal; /* why the last widget, a slider, could not take what was typed */
} Panel;

/* ---- Each of these shows one widget. ---- */

#define panel_widget(panel, ...) (panel)->show(panel, &(Widget){__VA_ARGS__})

#define panel_begin_list(panel, name, rows) panel_widget(panel, WIDGET_LIST, name, .count = (rows))
#define panel_end(panel) panel_widget(panel, WIDGET_END)
#define panel_gap(panel) panel_widget(panel, WIDGET_GAP)
#define panel_heading(panel, label) panel_widget(panel, WIDGET_HEADING, label)
#define panel_note(panel, ...)                                                                     \
    panel_widget(panel, WIDGET_NOTE, .text = text_format((panel)->arena, __VA_ARGS__))
#define panel_readout(panel, label, ...)                                                           \
    panel_widget(panel, WIDGET_READOUT, label, text_format((panel)->arena, __VA_ARGS__))

static inline WidgetAction panel_row(Panel *panel, PanelRow row) {
    return panel_widget(panel, WIDGET_ROW, row.text, .row = row);
}

static inline bool panel_switch(Panel *panel, const char *label, bool *value) {
    return panel_widget(panel, WIDGET_SWITCH, label, .is_on = value);
}

static inline bool panel_slider(Panel *panel, const char *label, float *value, float low,
                                float high) {
    return panel_widget(panel, WIDGET_SLIDER, label, .number = value, .range = {low, high});
}

static inline bool panel_integer(Panel *panel, const char *label, int *value, int low, int high) {
    float number = *value;
    if (!panel_widget(panel, WIDGET_SLIDER, label, .number = &number, .range = {low, high, true}))
        return false;
    *value = lroundf(number);
    return true;
}

static inline bool panel_color(Panel *panel, const char *label, Color *color) {
    return panel_widget(panel, WIDGET_COLOR, label, .color = color);
}

static inline bool panel_text_field(Panel *panel, const char *label, char *text, size_t capacity) {
    return panel_widget(panel, WIDGET_TEXT, label, .typed = text, .count = capacity);
}

/* The label may be NULL. */
static inline bool panel_choice_among(Panel *panel, const char *label, TextList choices,
                                      int *index) {
    return panel_widget(panel, WIDGET_CHOICE, label, .index = index, .choices = choices);
}

/* Choices are written "a|b|c". */
static inline bool panel_choice(Panel *panel, const char *label, const char *choices, int *index) {
    return panel_choice_among(panel, label, text_split(panel->arena, choices, "|"), index);
}

/* A row of buttons, "Undo|Redo": the index of the one that was clicked, or -1. */
static inline int panel_buttons(Panel *panel, const char *labels) {
    int clicked = -1;
    panel_widget(panel, WIDGET_BUTTONS, .index = &clicked,
                 .choices = text_split(panel->arena, labels, "|"));
    return clicked;
}
