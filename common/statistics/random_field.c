/* The expected Euler characteristic of a thresholded field (Worsley et al. 1996) and the sizes of
 * its clusters (Friston et al. 1994), as SPM computes them. Like SPM, it raises each density to at
 * least DBL_EPSILON, since the higher ones are negative at low thresholds.
 *
 * Cost: one tail of the distribution and a few powers for each p. */
#include "common/statistics/random_field.h"

#include <float.h>

#include "common/vec3.h"

#define ROUGHNESS (4 * M_LN2) /* of a field whose FWHM is 1 */

static double log_gamma(double x) {
    int sign;
    return lgamma_r(x, &sign); /* lgamma writes to a global */
}

static void t_densities(double t, double v, double *density) {
    double falling = exp(-(v - 1) / 2 * log1p(t * t / v));
    double gammas = exp(log_gamma((v + 1) / 2) - log_gamma(v / 2)) / sqrt(v / 2);
    density[1] = sqrt(ROUGHNESS) / (2 * PI) * falling;
    density[2] = ROUGHNESS / pow(2 * PI, 1.5) * falling * t * gammas;
    density[3] = pow(ROUGHNESS, 1.5) / (4 * PI * PI) * falling * ((v - 1) * t * t / v - 1);
}

static void f_densities(double f, double k, double v, double *density) {
    double x = k * f / v;
    double polynomials[] = {0, 1, (v - 1) * x - (k - 1),
                            (v - 1) * (v - 2) * x * x - (2 * v * k - v - k - 1) * x +
                                (k - 1) * (k - 2)};
    for (int d = 1; d <= 3; d++) {
        double logarithm = log_gamma((v + k - d) / 2) - log_gamma(v / 2) - log_gamma(k / 2) +
                           (k - d) / 2 * log(x) - (v + k - 2) / 2 * log1p(x);
        density[d] = pow(ROUGHNESS / (2 * PI), d / 2.0) * pow(2, 1 - d / 2.0) * exp(logarithm) *
                     polynomials[d];
    }
}

static void find_densities(const RandomField *field, double height, double density[4]) {
    const Distribution *distribution = &field->distribution;
    density[0] = distribution_tail(distribution, height);
    if (distribution->family == DISTRIBUTION_T)
        t_densities(height, distribution->degrees[0], density);
    else
        f_densities(height, distribution->degrees[0], distribution->degrees[1], density);
    for (int d = 0; d < 4; d++) density[d] = fmax(density[d], DBL_EPSILON);
}

/* The index of the last resel count that is not 0. */
static int dimension_of(const RandomField *field) {
    int dimension = 3;
    while (dimension > 1 && field->resels[dimension] == 0) dimension--;
    return dimension;
}

/* A mask full of holes has negative resel counts, which can outweigh the rest. */
double random_field_clusters(const RandomField *field, double height) {
    double density[4], sum = 0;
    find_densities(field, height, density);
    for (int d = 0; d < 4; d++) sum += field->resels[d] * density[d];
    return sum > 0 ? sum : NAN;
}

double random_field_cluster_voxels(const RandomField *field, double height) {
    double density[4];
    find_densities(field, height, density);
    return density[0] / density[dimension_of(field)] * field->voxels_per_resel;
}

double random_field_peak_p(const RandomField *field, double height) {
    double bonferroni = field->search_voxels * distribution_tail(&field->distribution, height);
    return fmin(fmin(-expm1(-random_field_clusters(field, height)), bonferroni), 1);
}

/* The expected count is not monotonic at low heights, so its root is sought from above. No
 * correction is laxer than none. */
double random_field_threshold(const RandomField *field, double p) {
    enum { STEPS = 200, HALVINGS = 50 };
    double wanted = -log1p(-p), uncorrected = distribution_critical(&field->distribution, p);
    double bonferroni = distribution_critical(&field->distribution, p / field->search_voxels);
    double step = (bonferroni - uncorrected) / STEPS, high = bonferroni;
    if (!(random_field_clusters(field, high) < wanted)) return bonferroni;
    for (int n = 0; n < STEPS && random_field_clusters(field, high - step) < wanted; n++)
        high -= step;
    for (int n = 0; n < HALVINGS; n++) {
        step /= 2;
        if (random_field_clusters(field, high - step) < wanted) high -= step;
    }
    return fmax(high, uncorrected);
}

double random_field_extent_p(const RandomField *field, double height, double voxels) {
    double half = dimension_of(field) / 2.0;
    return exp(-pow(exp(log_gamma(half + 1)) * voxels / random_field_cluster_voxels(field, height),
                    1 / half));
}

/* Whichever side is the smaller is summed, from its largest term outwards. */
double poisson_tail(double expected, size_t count) {
    if (count == 0) return 1;
    if (!(expected > 0)) return expected == 0 ? 0 : NAN;
    bool is_upper = (double)count > expected;
    double n = is_upper ? (double)count : (double)count - 1, sum = 0;
    double term = exp(n * log(expected) - expected - log_gamma(n + 1));
    while (term > sum * DBL_EPSILON) {
        sum += term;
        term *= is_upper ? expected / (n + 1) : n / expected;
        n += is_upper ? 1 : -1;
    }
    return is_upper ? sum : 1 - sum;
}
