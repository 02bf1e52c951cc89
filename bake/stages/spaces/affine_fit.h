#pragma once

#include "common/affine.h"

typedef struct {
    Vec3 from, to;
} PointPair;

/* The affine that takes each pair's first point nearest to its second, by least squares. It fails
 * affine_is_valid if the points lie in a plane. */
Affine affine_fit(const PointPair *pairs, size_t count);

/* The same, but pairs that stay over `near_mm` apart count the less the farther they do. */
Affine affine_fit_robustly(const PointPair *pairs, size_t count, float near_mm);
