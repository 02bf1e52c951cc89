/* The tools that belong to no layer. */
#pragma once

#include "view/layers/controls.h"

extern const Tool essentials_tool, camera_tool, picture_tool, ink_tool, cut_tool, gesture_tool,
    figure_tool;

/* Moves a plane along an axis of the world: the corner's, which opens if need be, or a lone cut
 * across that axis. */
void cut_move_along(Ui *ui, int axis, float distance_mm);
