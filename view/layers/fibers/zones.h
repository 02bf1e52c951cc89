/* Handling the boxes and spheres that select fibres, for the mouse and for fingers alike. A zone is
 * an index into the setting fiber_zone; places and shifts are in points. */
#pragma once

#include "view/layers/fibers/fibers.h"
#include "view/layers/ui.h"

static inline const Fibers *fibers_of(const Ui *ui) {
    return scene_layer(ui->scene, &fibers_layer);
}

static inline FiberSettings *fibers_asked(const Ui *ui) {
    return ui_layer_settings(ui, &fibers_layer);
}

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
