/* Cortical surfaces and a segmentation from a skull-stripped T1 image and an atlas that lies on it.
 * They are made for drawing: only the outer ones are of sphere topology, and they measure no
 * thickness. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

typedef enum { PART_IGNORED, PART_CORTEX, PART_WHITE, PART_DEEP, PART_HINDBRAIN } BrainPart;

/* What one of the atlas's labels stands for. */
typedef struct {
    BrainPart part;
    int side;                     /* a Side, or SIDE_COUNT for neither */
    uint16_t segment[SIDE_COUNT]; /* what the segmentation calls it, on each side */
} AtlasLabel;

typedef struct {
    Volume anatomy;
    LabelVolume atlas;
    const AtlasLabel *labels; /* for each of the atlas's values */

    /* The segments for what the atlas leaves out. */
    uint16_t white[SIDE_COUNT], ventricles[SIDE_COUNT], bare_cortex[SIDE_COUNT], hindbrain;
} ExtractionInput;

typedef struct {
    /* Closed, manifold and in one piece; or without vertices, if nothing was found. */
    Mesh outer[SIDE_COUNT], white[SIDE_COUNT];
    Volume segmentation;
    float white_level;    /* the anatomy's value between grey and white matter */
    bool is_t1;           /* whether the inside is brighter than the rim; if not, nothing is made */
    bool atlas_has_sides; /* if not, the brain was split down its middle */
    bool atlas_has_cortex; /* if not, cerebellum and brain stem were not cut away */
} Extraction;

/* The meshes go in one arena, and the segmentation's values in the other. */
Extraction extraction_run(Arena *arena, Arena *voxels, const ExtractionInput *input);
