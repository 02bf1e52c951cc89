/* Questions about the parts that are shown. */
#pragma once

#include "view/scene/parts/parts.h"

typedef struct {
    const PartPiece *piece; /* NULL if the ray meets none */
    float distance;
    Vec3 source; /* where the point belongs in the brain */
} PartHit;

/* The first surface or cut face along a ray. A rough answer uses the coarsest meshes. */
PartHit parts_pick(const Parts *parts, Ray ray, bool is_rough);

/* For each node, the value of greatest size among the map's voxels whose centres lie in its
 * regions; NaN if there are none. */
bool parts_peaks(Arena *arena, const Scene *scene, size_t map, const float **peaks, Error *error);
