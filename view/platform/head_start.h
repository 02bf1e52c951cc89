/* For a run that only saves a figure: starts the graphics driver while the bundle is being opened.
 */
#pragma once

#include "common/arena.h"

typedef struct HeadStart HeadStart;

/* Call it before any other thread runs. `pixel_count` is all that will be drawn, or INFINITY. */
HeadStart *head_start_begin(Arena *arena, double pixel_count);

/* Leaves the context of egl_open current. If there is none, egl_open will say why. */
bool head_start_end(HeadStart *start);
