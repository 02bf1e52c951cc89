/* Each is mirrored into its lower tail, where a tiny p keeps its digits: -T is T, and 1/F is F with
 * its degrees of freedom exchanged. */
#include "bake/stages/maps/distribution.h"

#include <math.h>
#include <nifti1.h>
#include <nifticdf.h>
#include <stdbool.h>

typedef double Function(double argument, int code, double first, double second, double third);

/* The library keeps its state in globals. */
static double call(Function *function, const Distribution *distribution, double argument) {
    static const int codes[] = {[DISTRIBUTION_Z] = NIFTI_INTENT_ZSCORE,
                                [DISTRIBUTION_T] = NIFTI_INTENT_TTEST,
                                [DISTRIBUTION_F] = NIFTI_INTENT_FTEST};
    const double *degrees = distribution->degrees;
    bool is_f = distribution->family == DISTRIBUTION_F;
    double result;
#pragma omp critical(distributions)
    result = function(argument, codes[distribution->family], degrees[is_f], degrees[!is_f], 0);
    return result;
}

double distribution_tail(const Distribution *distribution, double value) {
    if (distribution->family != DISTRIBUTION_F) return call(nifti_stat2cdf, distribution, -value);
    return value > 0 ? call(nifti_stat2cdf, distribution, 1 / value) : 1;
}

/* The library's search stops at some eight digits, and a cluster's p needs more of its threshold.
 * One secant step on the logarithm of the tail gives them. */
double distribution_critical(const Distribution *distribution, double p) {
    double mirrored = call(nifti_cdf2stat, distribution, p);
    double value = distribution->family == DISTRIBUTION_F ? 1 / mirrored : -mirrored;
    double step = 1e-6 * value, here = log(distribution_tail(distribution, value));
    double share = (log(p) - here) / (log(distribution_tail(distribution, value + step)) - here);
    return fabs(share) < 1e3 ? value + share * step : value;
}
