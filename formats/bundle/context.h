/* Context objects as a bundle holds them: the masks given with --context, and the scalp. */
#pragma once

#include "formats/bundle/bundle.h"

/* Objects are numbered from 0; this stands for the scalp. */
enum { CONTEXT_HEAD = -1 };

typedef struct {
    Mesh mesh;
    const Vec3 *normals;
    const float *ambient_visibility;
} ContextSurface;

/* The scalp is not counted. */
int context_count(Bundle *bundle);
bool context_has_head(Bundle *bundle);

/* Every pointer leads into the bundle. */
bool context_get_title(Bundle *bundle, int number, const char **title, Error *error);
bool context_get_surface(Bundle *bundle, int number, ContextSurface *surface, Error *error);

/* The surface's arrays must stay as they are until the bundle is saved. */
void context_put(Bundle *bundle, int number, const char *title, const ContextSurface *surface);
