/* Moving the camera, for the mouse and for fingers alike. Places and shifts are in points. */
#pragma once

#include "view/ui/ui.h"

/* The near side of the scene follows the shift. */
void navigate_orbit(Ui *ui, Point shift);
void navigate_pan(Ui *ui, Point shift);

/* What is at `fixed` stays there. */
void navigate_zoom(Ui *ui, Point fixed, float factor);

/* Glides to one of named_views; and back to the view that the bundle opened on. */
void navigate_to_named(Ui *ui, int view);
void navigate_home(Ui *ui);

/* Glides, if need be, to where a line along this unit vector is not seen end on. */
void navigate_to_see(Ui *ui, Vec3 direction);
