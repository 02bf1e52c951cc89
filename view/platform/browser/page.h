/* The border between the viewer and the page around it. */
#pragma once

#include "view/app/app.h"

/* ---- What the page's scripts call: viewer.js and panel.js ---- */

#define FOR_PAGE __attribute__((used))

/* Room for the page's own data, which then opens by that name, without being copied. */
FOR_PAGE uint8_t *viewer_hold(const char *name, size_t size);

/* Has the browser start on shaders that the next opening will need, as programs_print lists them.
 */
FOR_PAGE void viewer_begin_shaders(const char *list);

/* Files are in Emscripten's file system, in memory. After a false, viewer_error says why. */
FOR_PAGE bool viewer_open(const char *bundle, const char *scene_or_null);
FOR_PAGE void viewer_close(void);
FOR_PAGE const char *viewer_error(void);

/* A bundle or a scene. True if another bundle is now open. */
FOR_PAGE bool viewer_drop(const char *path);

FOR_PAGE void viewer_resize(int width, int height, int pixels_x, int pixels_y, float ratio);

/* `detail` is the event's button, finger or key. */
FOR_PAGE void viewer_event(EventKind kind, int modifiers, float x, float y, int detail,
                           float wheel);

/* Draws what is due. Returns the seconds until more is, or -1 after a failure. */
FOR_PAGE double viewer_draw(void);

/* These print to standard output: the settings that differ from their defaults, what a script of
 * `view --script` prints, and the figures of `view --benchmark`. */
FOR_PAGE bool viewer_print_scene(void);
FOR_PAGE bool viewer_run_script(const char *path);
FOR_PAGE bool viewer_benchmark(int frame_count);

/* ---- What the viewer calls: library.js ---- */

bool page_start_webgl(void);
bool page_blends_floats(void); /* between the texels of a texture */

/* The message that the picture shows, for a screen reader. */
void page_announce(const char *message);

/* Begins the next widget, and returns what the user did to it, as an Action. */
int page_add_widget(const char *kind, const char *label);
void page_set_text(const char *name, const char *text);
void page_set_number(const char *name, double number);
void page_append_text(const char *name, const char *text);

/* What the user gave with that action. */
double page_action_number(void);
void page_action_text(char *text, size_t capacity);
bool page_widget_is_held(void);

/* Around each run of the panel's description. */
bool page_has_action(void);
bool page_action_is_new(void); /* and not the next move of a slider or in a colour picker */
void page_begin_panel(void);
void page_end_panel(void);

/* ---- Within the viewer ---- */

bool webgl_open(Arena *arena, Error *error);
PanelResult html_run_panel(Platform *platform, Arena *arena, const PanelRun *run);
