/* Puts a T1 image on the scale of its own tissues. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* On that scale grey matter is 0 and white matter is 1. */
typedef struct {
    float *values;
    float background;  /* what the image's 0 has become */
    float white_level; /* the image's value that became one half */
    bool is_t1;        /* white matter lies deeper than grey */
} Tissue;

/* Also evens out slow changes of brightness across the brain. */
Tissue tissue_normalize(Arena *arena, const Volume *image, float unit_mm);
