/* The types of the settings in cut.def. */
#pragma once

#include "common/geometry.h"
#include "common/options.h"

/* PLANE_AUTO lasts only until the scene is updated. */
typedef struct {
    enum { PLANE_NONE, PLANE_SET, PLANE_AUTO } state;
    Plane plane;
} PlaneCut;

/* Bits 0, 1 and 2 of corner_toward choose the high end of x, y and z. */
enum { CORNER_AUTO = 8 };

extern const OptionType option_plane_cut;
