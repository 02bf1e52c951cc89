/* What intensities cannot tell, taken from the atlas. */
#pragma once

#include "bake/stages/extraction/extraction.h"

/* Smooth fields on the working grid, each about the distance in millimetres to a boundary, and
 * positive on the side that its name says. */
typedef struct {
    const float *cerebrum; /* against cerebellum, brain stem and what the stripping left */
    const float *core;     /* ventricles, deep nuclei and the white matter around them */
    const float *right;
    bool has_sides, has_cortex;
} Guides;

/* `tissue` is above 0 in the brain, and above `white_level` in its white matter. `unit_mm` is a
 * millimetre in a brain of human size. */
const Guides *guides_find(Arena *arena, const ExtractionInput *input, const Volume *tissue,
                          float white_level, float unit_mm);
