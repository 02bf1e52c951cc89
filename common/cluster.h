/* A surface's faces, in clusters that can be skipped when they are out of sight. */
#pragma once

#include "common/geometry.h"

/* A run of faces that lie close together: the layout of a float32 [C,8] dataset. Every face's
 * normal is within the cone around `axis` whose half angle has the sine `spread`; a spread of 1
 * means that they may face any way. */
typedef struct {
    Sphere bounds;
    Vec3 axis;
    float spread;
} Cluster;

/* A surface with fewer faces, over the same vertices. */
typedef struct {
    const Face *faces;
    const uint32_t *cluster_offsets; /* cluster c has the faces from [c] up to [c + 1] */
    const Cluster *clusters;
    uint32_t face_count, cluster_count;
} DetailLevel;
