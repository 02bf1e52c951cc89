/* The normal equations about the weighted means; the robust fit repeats them with Huber's weights.
 */
#include "bake/stages/spaces/affine_fit.h"

#include "common/arena.h"

enum { ROBUST_ROUNDS = 8 };

static Affine weighted_fit(const PointPair *pairs, const float *weights, size_t count) {
    double from_mean[3] = {0}, to_mean[3] = {0}, total = 0;
    for (size_t n = 0; n < count; n++) total += weights ? weights[n] : 1;
    for (size_t n = 0; n < count; n++)
        for (int axis = 0; axis < 3; axis++) {
            double share = (weights ? weights[n] : 1) / total;
            from_mean[axis] += share * pairs[n].from.raw[axis];
            to_mean[axis] += share * pairs[n].to.raw[axis];
        }
    Affine spread = {.m[3][3] = 1}, covariance = spread;
    for (size_t n = 0; n < count; n++)
        for (int column = 0; column < 3; column++) {
            double offset = (pairs[n].from.raw[column] - from_mean[column]) *
                            (weights ? weights[n] : 1) / total;
            for (int row = 0; row < 3; row++) {
                spread.m[row][column] += offset * (pairs[n].from.raw[row] - from_mean[row]);
                covariance.m[row][column] += offset * (pairs[n].to.raw[row] - to_mean[row]);
            }
        }
    if (!affine_is_valid(spread)) return (Affine){0};
    Affine fit = affine_multiply(covariance, affine_inverse(spread));
    for (int row = 0; row < 3; row++) {
        fit.m[row][3] = to_mean[row];
        for (int column = 0; column < 3; column++)
            fit.m[row][3] -= fit.m[row][column] * from_mean[column];
    }
    return fit;
}

Affine affine_fit(const PointPair *pairs, size_t count) {
    return weighted_fit(pairs, NULL, count);
}

Affine affine_fit_robustly(const PointPair *pairs, size_t count, float near_mm) {
    SCRATCH(scratch);
    float *weights = arena_array(&scratch, float, count);
    Affine fit = affine_fit(pairs, count);
    for (int round = 0; round < ROBUST_ROUNDS && affine_is_valid(fit); round++) {
        for (size_t n = 0; n < count; n++)
            weights[n] =
                near_mm /
                max_float(near_mm, vec3_distance(affine_point(&fit, pairs[n].from), pairs[n].to));
        fit = weighted_fit(pairs, weights, count);
    }
    return fit;
}
