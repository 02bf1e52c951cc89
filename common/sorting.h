/* The usual order of numbers, none of which may be NaN. */
#pragma once

#include <stdlib.h>

static inline int compare_floats(const void *first, const void *second) {
    float a = *(const float *)first, b = *(const float *)second;
    return (a > b) - (a < b);
}

static inline void floats_sort(float *numbers, size_t count) {
    if (count) qsort(numbers, count, sizeof *numbers, compare_floats);
}
