/* What of the brain lies along a ray, or near a point (Jainek 2007, section 8.4). */
#pragma once

#include "view/scene/scene.h"

typedef struct Picker Picker;

typedef struct {
    bool is_found;
    Vec3 point;     /* as it is drawn */
    float distance; /* INFINITY if nothing is found */
    size_t region;  /* a row of the regions */
} Pick;

Picker *picker_create(Arena *arena, const Scene *scene);

/* The first point of the outer surface, even where that is cut away. */
bool pick_surface(Picker *picker, Ray ray, Pick *pick, Error *error);

/* The first point of what is left: the outer surface, or the cap on the cut. */
bool pick_visible(Picker *picker, Ray ray, Pick *pick, Error *error);

/* The nearest point of the outer surface in its folded shape, of either hemisphere. */
bool pick_nearest(Picker *picker, Vec3 point, Pick *pick, Error *error);

/* The vertex of a hemisphere's folded outer surface that is nearest. */
bool pick_vertex(Picker *picker, Side side, Vec3 point, uint32_t *vertex, Error *error);
