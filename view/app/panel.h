/* The panel, and what else the window shows that no figure does: messages and the list of keys. */
#pragma once

#include "view/app/platform.h"
#include "view/layers/ui.h"

typedef struct {
    bool is_hidden, shows_keys;
    float keys_scrolled;                      /* in lines */
    bool *is_open;                            /* for each of the sections */
    char refused[96], refusal[sizeof(Error)]; /* the field that did not take a value, and why */
} PanelState;

PanelState panel_state(Arena *arena, const Ui *ui);

/* True if the event, whose position is in pixels, was the panel's. */
bool panel_handle(PanelState *state, Ui *ui, WindowSize size, const Event *event);

/* Lays out the panel and the notices. The result's lists are kept in `arena`. */
PanelResult panel_show(PanelState *state, Ui *ui, WindowSize size, Arena *arena);

/* Scrolls to the first control with this label; NULL if there is none. One in the head or among the
 * essentials counts only if no other section shows one. */
const Control *panel_find(PanelState *state, Ui *ui, WindowSize size, Arena *arena,
                          const char *label);

/* INFINITY if no message shows. Forgetting is true when the message's time has just run out. */
double panel_message_seconds_left(const Ui *ui);
bool panel_forget_message(Ui *ui);
