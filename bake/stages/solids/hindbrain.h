/* What the cortex's surfaces leave out of a brain, from its labels: the core that joins the
 * hemispheres (callosum, ventricles, thalamus, hypothalamus), and the cerebellum and brain stem. */
#pragma once

#include "bake/stages/mesh/half_edge.h"
#include "common/volume.h"

typedef enum { TISSUE_NONE, TISSUE_CORTEX, TISSUE_INNER, TISSUE_DEEP, TISSUE_HINDBRAIN } Tissue;

typedef struct {
    LabelVolume labels;
    const uint8_t *tissue, *side; /* for each label: a Tissue, and a Side or SIDE_COUNT */
    ByteVolume anatomy;           /* it may have no values */
} LabelledBrain;

/* The plane in which left labels meet right ones, facing right. False if they do not meet. */
bool hindbrain_midline(const LabelledBrain *brain, Plane *midline);

/* Closed and manifold, or without faces. */
typedef struct {
    Mesh mesh;
    const Vec3 *normals;
    const float *ambient_visibility;
} BrainSolid;

/* The core alone, or in one piece with the hindbrain. */
BrainSolid hindbrain_solid(Arena *arena, const LabelledBrain *brain, Plane midline,
                           bool with_hindbrain, int ray_count);
