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
 * A shell's outline keeps off `kept`, which is NULL for any other cel. */
bool edges_draw(Frame *frame, const Cel *cel, const Cel *kept, EdgeSets sets, Error *error);
