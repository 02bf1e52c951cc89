/* Smooth changes of the settings, so that the eye can follow. */
#pragma once

#include "view/ui/ui.h"

/* Brings the camera, the plane and the plain numbers to those of `goal` within half a second. Its
 * other settings are not looked at. A press or a key ends the glide at once, at its goal. */
void glide_to(Ui *ui, const Settings *goal);
