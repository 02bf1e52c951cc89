/* From a place on the inflated cortex back to the brain's true shape. */
#pragma once

#include "view/scene/scene.h"

typedef struct {
    Side side;
    uint32_t vertex;
    Vec3 folded; /* where that vertex lies in the brain */
} CortexVertex;

/* Of the hemispheres that are shown, the vertex that is drawn nearest to a point. It tries them
 * all, which suits a click but not a moving pointer. */
CortexVertex inflated_pick_vertex(const Scene *scene, Vec3 drawn);

/* The area whose activation is painted on a vertex; none if the vertex is bare. */
bool inflated_pick_area(const Scene *scene, CortexVertex at, AreaChoice *picked, Error *error);
