/* The types of the settings in fibers.def. */
#pragma once

#include "view/scene/settings/fiber_zones.h"

typedef enum { FIBERS_WHOLE, FIBERS_PARTS, FIBERS_BETWEEN, FIBERS_ENDS } FiberShow;
typedef enum { FIBER_COLOR_DIRECTION, FIBER_COLOR_TRACT } FiberColor;
