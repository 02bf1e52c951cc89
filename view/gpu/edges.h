/* Outlines and smooth edges for a cel that was drawn directly, from where its edges truly run. */
#pragma once

#include "view/gpu/sight.h"

typedef struct {
    int kind;    /* one of the EDGE constants */
    Plane plane; /* of the cap that the edges bound, if they do */
    ScreenEdges edges;
} EdgeSet;

typedef LIST(EdgeSet) EdgeSets;

/* Finishes a cel that was drawn with frame_direct_macros; later sets are drawn over earlier ones.
 * `body` is the cel itself, or for a shell the one that its outline keeps off. */
bool edges_draw(Frame *frame, const Cel *cel, const Cel *body, EdgeSets sets, Error *error);
