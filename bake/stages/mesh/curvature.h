/* Where a surface is sulcus and where it is gyrus. */
#pragma once

#include "bake/stages/mesh/half_edge.h"

/* The mean curvature at each vertex, smoothed over some millimetres and positive in a sulcus, as
 * FreeSurfer's is. INT8_MAX stands for CURVATURE_MOST_PER_MM, or more. */
int8_t *curvature_smoothed(Arena *arena, const HalfEdges *edges);

static const float CURVATURE_MOST_PER_MM = 0.2f;
