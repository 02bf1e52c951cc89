/* Ambient occlusion of a mesh by itself. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* Every kernel gives the same bytes. */
typedef enum {
    OCCLUSION_FASTEST, /* that this processor can run */
    OCCLUSION_PORTABLE,
    OCCLUSION_AVX2,
    OCCLUSION_AVX512
} OcclusionKernel;

typedef struct {
    int ray_count; /* for each vertex; at least 1 */
    OcclusionKernel kernel;
    bool is_closed; /* a promise that the mesh has no defects, which saves a third */
} OcclusionOptions;

bool occlusion_can_run(OcclusionKernel kernel);

/* For each vertex, the share of cosine-weighted rays about its unit normal that meet no face, from
 * either side: 1 is open sky. Rays start 0.01 mm above the vertex. Uses every thread, unless it is
 * called from a parallel region. */
float *occlusion_visibility(Arena *arena, const Mesh *mesh, const Vec3 *normals,
                            OcclusionOptions options);
