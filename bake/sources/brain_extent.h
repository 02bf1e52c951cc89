/* Where a bundle's brain is, coarsely: enough to tell whether an input lies on it. */
#pragma once

#include "formats/bundle/bundle.h"

typedef struct {
    LabelVolume inside; /* without values if the bundle has no brain */
    Affine cell_from_world;
    float length_mm; /* the longest side of its box */
    bool is_one_hemisphere;
} BrainExtent;

/* From the labels and the surfaces; with neither, or one hemisphere, from the anatomy. */
bool brain_extent_find(Arena *arena, Bundle *bundle, BrainExtent *brain, Error *error);

bool brain_extent_contains(const BrainExtent *brain, Vec3 point);

/* Also what lies beneath it: a bundle of surfaces alone lacks the cerebellum and the brain stem. */
bool brain_extent_is_over(const BrainExtent *brain, Vec3 point);
