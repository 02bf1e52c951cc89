/* Arithmetic on counts. */
#pragma once

#include <stddef.h>

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

/* How many groups of that size it takes to hold `count`. */
static inline size_t groups_of(size_t count, size_t group_size) {
    return (count + group_size - 1) / group_size;
}
