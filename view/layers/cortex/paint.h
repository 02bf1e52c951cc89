/* The maps as paint: what each vertex of a surface carries. */
#pragma once

#include "view/plan/plan.h"

/* In place of a hemisphere: the plan's solid. */
#define SIDE_OF_SOLID SIDE_COUNT

static inline bool paint_shows_surface(const Plan *plan, Side side) {
    return side == SIDE_OF_SOLID ? plan->solid != NULL : plan->shows_cortex[side];
}

static inline const CortexSurface *paint_surface(const Plan *plan, const Subject *subject,
                                                 Side side) {
    return side == SIDE_OF_SOLID ? &plan->solid->surface : &subject->hemisphere[side].surface;
}

/* A map's value at each vertex of a surface under the rule in force; NaN for no data. They lie
 * in the bundle or in the arena. */
bool paint_values(Arena *arena, const Plan *plan, const Subject *subject, const ShownVolume *map,
                  Side side, const float **values, Error *error);

/* As paint.glsl takes it. */
typedef struct {
    float value;    /* or the category; 0 without data */
    float has_data; /* 1 or 0 */
    float kept;     /* by the regions that clip the map */
    float chosen;   /* 0 outside the selected area, if there is one */
} PaintVertex;

bool paint_vertices(Arena *arena, const Plan *plan, const Subject *subject, const ShownVolume *map,
                    Side side, const PaintVertex **vertices, Error *error);

/* Differs whenever the vertices would. */
uint64_t paint_fingerprint(const Plan *plan, const ShownVolume *map);

/* How much a map's paint hides of what is under it; 0 if it is not painted. */
float paint_opacity(const Plan *plan, const ShownVolume *map);
