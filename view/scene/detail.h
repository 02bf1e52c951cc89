/* The choice among a mesh's levels of detail, for the cortex and for an atlas's parts. */
#pragma once

#include <stdint.h>

/* The coarsest level that strays no more than is allowed, or else the finest, which is the first.
 */
static inline uint32_t detail_coarsest(const float *error_mm, uint32_t count, float allowed_mm) {
    uint32_t level = 0;
    while (level + 1 < count && error_mm[level + 1] <= allowed_mm) level++;
    return level;
}
