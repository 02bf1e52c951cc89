/* Moving the camera, for the mouse and for fingers alike. Places and shifts are in points. */
#pragma once

#include "view/layers/ui.h"

/* The near side of the scene follows the shift. */
void navigate_orbit(Ui *ui, Point shift);
void navigate_pan(Ui *ui, Point shift);

/* What is at `fixed` stays there. */
void navigate_zoom(Ui *ui, Point fixed, float factor);

/* Replaces a zoom of "auto" by one that suits a whole turn, in pictures of this size. */
void navigate_hold_zoom(Ui *ui, int width, int height);

/* Which of named_views the camera has, or -1. */
int navigate_named_view(const Ui *ui);

/* Glides to one of named_views; and back to the view that the bundle opened on. */
void navigate_to_named(Ui *ui, int view);
void navigate_home(Ui *ui);

/* Glides, if need be, to where a line along this unit vector is not seen end on. */
void navigate_to_see(Ui *ui, Vec3 direction);

/* Brings the camera, the plane and the plain numbers to those of `goal` within half a second. It
 * starts as a copy of the plan's settings. A press or a key ends the glide at once, at its goal. */
void glide_to(Ui *ui, const Settings *goal);
void glide_finish(Ui *ui);

extern const Tool glide_tool;

/* `axes` are the world's as they are seen (ui_seen_axis). An axis is usable if a finger's direction
 * can tell it from the others; the nearest is the usable one that a motion follows best. */
bool seen_axis_is_usable(const Point axes[3], int axis);
int seen_axis_nearest(const Point axes[3], Point motion);
