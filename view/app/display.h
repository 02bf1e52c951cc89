/* Draws the whole window. The picture is kept between frames, so that the overlays and the panel
 * are redrawn without the scene; it is drawn coarsely while it changes, and refined at rest, band
 * by band where that is slow, so that the user can break in. A window with a watch gets a preview
 * of each bundle first, and can stop any drawing. */
#pragma once

#include "view/app/app.h"

/* How long until display_draw has something to do: 0 for now, INFINITY for never. */
double display_seconds_to_wait(const App *app);

/* Does ahead what the first drawing at this size needs no OpenGL for. */
void display_prepare(App *app);

/* Whether frames follow one another, as in a drag. */
bool display_is_moving(const App *app);

/* For when another bundle has been opened. */
void display_forget(App *app);

/* Lets a first picture that was stopped be drawn after all. */
void display_resume(App *app);

/* Unless it would show the same as before: into the window's framebuffer, or with a watch into one
 * that is left bound. */
bool display_draw(App *app, bool *has_drawn, Error *error);

/* Saves what a window would show at rest, panel and all. */
bool display_save(App *app, const char *path, Error *error);

/* For scripts: how often the scene has been drawn. */
void display_report(App *app, TextBuilder *out);
