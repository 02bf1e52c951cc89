/* A tool is one feature's share of the interface. Every member but `name` may be left out. */
#pragma once

#include "view/layers/panel.h"
#include "view/ui/ui.h"

typedef enum {
    MOTION_NONE,
    MOTION_SETTLING, /* it will end by itself, and a script waits for that */
    MOTION_ENDLESS
} Motion;

typedef struct {
    const char *keys, *meaning;
} KeyHelp;

typedef struct {
    const char *name;  /* as in a script's "print NAME" */
    size_t state_size; /* the state starts zeroed, and lasts while the bundle is open */

    /* True if it used the event, which later tools then do not see. */
    bool (*handle)(Ui *ui, void *state, const Event *event);

    /* Time passes; after each event it is called with 0. The window sleeps only while no tool is in
     * motion. */
    Motion (*tick)(Ui *ui, void *state, float seconds);

    /* May take a part of ui->stage for itself, to fill with its overlay. */
    void (*arrange)(Ui *ui, void *state);

    /* Draws over the picture, in the window and in figures. */
    void (*overlay)(Ui *ui, void *state, Canvas *canvas);

    /* Its part of the panel. Without `panel`, that is the settings of the group named `section`. */
    const char *section;
    bool (*is_offered)(const Ui *ui); /* whether this bundle has a use for the section */
    void (*panel)(Ui *ui, void *state, Panel *panel);

    /* Lines of "name value..." for a script. */
    void (*report)(Ui *ui, void *state, TextBuilder *out);

    const KeyHelp *keys; /* for the list of keys; ends with {0} */
} Tool;

static inline bool tool_is_offered(const Ui *ui, const Tool *tool) {
    return !tool->is_offered || tool->is_offered(ui);
}

/* In the order in which they are offered an event. Earlier ones' overlays lie on top. */
extern const Tool *const tools[];
extern const size_t tool_count;

/* Those with a section, in the panel's order. */
extern const Tool *const tool_sections[];
extern const size_t tool_section_count;

/* Gives each tool its state. */
void tools_open(Ui *ui);
void *tool_state(const Ui *ui, const Tool *tool);

/* Offers an event until it is used: to every tool, or to those that come after one. */
void tools_handle(Ui *ui, const Event *event);
void tools_handle_after(Ui *ui, const Tool *last, const Event *event);

/* MOTION_SETTLING while any tool settles. */
Motion tools_tick(Ui *ui, float seconds);
void tools_arrange(Ui *ui);

/* Every tool's overlay; and only those that lie under a tool's own. */
void tools_draw(Ui *ui, Canvas *canvas);
void tools_draw_under(Ui *ui, const Tool *top, Canvas *canvas);

/* The control that suits a row of the settings table; true if the user changed it. */
bool panel_setting(Ui *ui, Panel *panel, const char *name);

/* That of each row in a group, but for those marked no_widget, or named in "a|b|c". */
void panel_settings(Ui *ui, Panel *panel, const char *group);
void panel_other_settings(Ui *ui, Panel *panel, const char *group, const char *left_out);

extern const Tool area_tool, camera_tool, context_tool, cortex_tool, cut_tool, fiber_tool,
    figure_tool, gesture_tool, glide_tool, ink_tool, label_tool, legend_tool, measure_tool,
    parts_tool, picture_tool, series_tool, slice_tool, volume_tool;
