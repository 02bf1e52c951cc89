/* The lines to draw for the shown fibres, at a level of detail, and for the zones' outlines. */
#pragma once

#include "view/scene/fibers/fibers.h"

typedef struct {
    int tolerance;      /* in steps of STREAMLINE_ERROR_STEP_MM, below 255 */
    size_t most_points; /* 0 for no limit but the setting fiber_limit */
} FiberDetail;

/* As many of the shown fibres as the limits allow, the best ranks first chosen. */
FiberList fiber_lines_thin(Arena *arena, const Scene *scene, FiberDetail detail);

/* The points last only for the call. */
typedef struct {
    void (*take)(void *context, Polyline line);
    void *context;
} LineSink;

/* Hands over the fibre, or the stretches of it that the setting fiber_show asks for. */
void fiber_lines_trace(const Scene *scene, Fiber fiber, int tolerance, LineSink sink);

/* A box's twelve edges, or three circles around a sphere; nothing for a mask. */
void fiber_lines_outline(const Zone *zone, LineSink sink);
