/* The C face of Dear ImGui. It turns canvases into triangles, and gives the panel its scrolling
 * panes, its sense of the pointer and its text fields. Places are in points. Names only tell
 * controls apart and are never drawn: all text goes through a canvas. */
#pragma once

#include "view/render/overlay.h"
#include "view/ui/event.h"
#include "view/ui/gui/canvas.h"

typedef struct Gui Gui;

Gui *gui_create(Arena *arena);

/* Takes an event for the next frame, with its position in pixels. Run a frame after each. */
void gui_feed(Gui *gui, const Event *event);

typedef struct {
    int width, height; /* in pixels */
    float pixels_per_point;
    double seconds;
} GuiFrame;

void gui_begin_frame(Gui *gui, GuiFrame frame);

/* False if the frame met characters for the first time: run it again to see them. */
bool gui_end_frame(Gui *gui);

/* The last frame's triangles, which last until the next begins. */
Overlay gui_overlay(Gui *gui);

/* Whether the last frame's event belonged to a pane, or to a text field or the colour picker. */
bool gui_wants_pointer(const Gui *gui);
bool gui_wants_keys(const Gui *gui);

/* Draws under all panes, at a scale of its own. */
void gui_draw_backdrop(Gui *gui, const Canvas *canvas, float pixels_per_point);

/* Draws in the current pane. */
void gui_draw(Gui *gui, const Canvas *canvas);

/* A pane scrolls if its content is too high; panes may nest. Beginning returns the place of the
 * content's top, and ending takes that of its bottom. */
float gui_begin_pane(Gui *gui, const char *name, Rect rect);
void gui_end_pane(Gui *gui, float content_bottom);

/* Scrolls the current pane to have that height in its middle. */
void gui_scroll_to(Gui *gui, float y);

bool gui_is_visible(const Gui *gui, Rect rect);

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

/* Stands for what the font lacks, and for bytes that are not UTF-8. */
enum { GUI_MISSING_CHARACTER = 0xFFFD };

/* Decodes one character and steps past it. */
int gui_next_character(const char **text);
