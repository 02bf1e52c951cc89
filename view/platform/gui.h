/* The C face of Dear ImGui, which gives the panel its scrolling panes, its sense of the pointer,
 * its text fields and its colour picker. Places are in points. Names only tell controls apart. */
#pragma once

#include "view/canvas/canvas.h"
#include "view/layers/event.h"

typedef struct Gui Gui;

Gui *gui_create(Arena *arena);

/* The event may be NULL; its position is in pixels. */
void gui_begin_frame(Gui *gui, WindowSize size, double seconds, const Event *event);

/* Adds what ImGui has drawn itself to the canvas. True if the event was the panel's. */
bool gui_end_frame(Gui *gui, Canvas *canvas);

/* A pane scrolls if its content is too high; panes may nest. Beginning returns the place of the
 * content's top, and ending takes that of its bottom. */
float gui_begin_pane(Gui *gui, const char *name, Rect rect);
void gui_end_pane(Gui *gui, float content_bottom);

/* Scrolls the current pane to have that height in its middle. */
void gui_scroll_to(Gui *gui, float y);

/* What shows of the current pane. */
Rect gui_clip(const Gui *gui);

typedef struct {
    bool is_hovered, is_held, was_clicked;
    Point pointer;
} Sensed;

/* What the pointer does to a rectangle of the current pane. */
Sensed gui_sense(Gui *gui, const char *name, Rect rect);

/* Shows the text and lets it be edited; true when a changed text is entered or left. */
bool gui_edit_text(Gui *gui, const char *name, Rect rect, char *text, size_t capacity);

/* A swatch that opens a colour picker; true when the colour changed. */
bool gui_edit_color(Gui *gui, const char *name, Rect rect, Color *color);
