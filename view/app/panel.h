/* The panel, and what else the window shows that no figure does: messages and the list of keys. */
#pragma once

#include "view/app/platform.h"
#include "view/layers/ui.h"

typedef struct {
    bool is_hidden, shows_keys;
    bool *is_open; /* for each of the sections */
} PanelState;

PanelState panel_state(Arena *arena, const Ui *ui);

/* True if the event, whose position is in pixels, was the panel's. */
bool panel_handle(PanelState *state, Ui *ui, WindowSize size, const Event *event);

/* Lays out the panel and the notices, and scrolls to the control with the label `sought`, if that
 * is not NULL. The result's lists are kept in `arena`. */
PanelResult panel_show(PanelState *state, Ui *ui, WindowSize size, Arena *arena,
                       const char *sought);

/* INFINITY if no message shows. Forgetting is true when the message's time has just run out. */
double panel_message_seconds_left(const Ui *ui);
bool panel_forget_message(Ui *ui);
