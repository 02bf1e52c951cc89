/* Handling the boxes and spheres that select fibres, for the mouse and for fingers alike. A zone is
 * an index into the setting fiber_zone; places and shifts are in points. */
#pragma once

#include "view/ui/ui.h"

/* The nearest box or sphere under a point, or -1. */
int zone_under(const Ui *ui, Point point);

/* Adds a box or a sphere on the shown fibres, away from the others. Returns it, or -1 if there is
 * no room. */
int zone_add_shape(Ui *ui, FiberZoneKind kind);
int zone_add(Ui *ui, FiberZone zone);

/* Moves it with the pointer: in the view plane, or along a world axis if that is not -1. */
void zone_drag(Ui *ui, int zone, Point shift, int axis);

/* Sets it on the cut under a point; with no cut there, on the fibres, or else at its own depth. */
void zone_drop(Ui *ui, int zone, Point point);

/* Drops the first two boxes or spheres, adding those that are missing. */
void zone_drop_pair(Ui *ui, Point first, Point second);

/* Turns the selection on, with two boxes if there is no zone yet, or off. */
void zone_toggle_selection(Ui *ui);

/* The distance along a world axis that best follows a shift. */
float axis_distance_mm(const Ui *ui, int axis, Point shift);
