/* The context objects and the scalp. */
#pragma once

#include "formats/bundle/context.h"
#include "view/scene/scene.h"

typedef struct {
    const char *title;
    Vec3 color;    /* sRGB from 0 to 1 */
    bool is_shown; /* the rest is there once it has been */
    ContextSurface surface;
    Box bounds;
} ContextObject;

typedef struct Context {
    ContextObject *objects;
    int count;
    ContextObject head;
} Context;

/* Called once, and then by each scene_update before the bounds are brought up to date. */
bool context_open(Scene *scene, Error *error);
bool context_update(Scene *scene, Error *error);

/* The scalp is not one of them. */
bool context_objects_are_shown(const Scene *scene);

/* Around the objects and the scalp, as far as they are shown. */
Box context_bounds(const Scene *scene);
