/* Each is mirrored into its lower tail, where a tiny p keeps its digits: -T is T, and 1/F is F with
 * its degrees of freedom exchanged. */
#include "bake/stages/maps/distribution.h"

#include <nifti1.h>
#include <nifticdf.h>

double distribution_tail(const Distribution *distribution, double value) {
    const double *degrees = distribution->degrees;
    switch (distribution->family) {
    case DISTRIBUTION_T: return nifti_stat2cdf(-value, NIFTI_INTENT_TTEST, degrees[0], 0, 0);
    case DISTRIBUTION_F:
        return value > 0 ? nifti_stat2cdf(1 / value, NIFTI_INTENT_FTEST, degrees[1], degrees[0], 0)
                         : 1;
    default: return nifti_stat2cdf(-value, NIFTI_INTENT_ZSCORE, 0, 0, 0);
    }
}

double distribution_critical(const Distribution *distribution, double p) {
    const double *degrees = distribution->degrees;
    switch (distribution->family) {
    case DISTRIBUTION_T: return -nifti_cdf2stat(p, NIFTI_INTENT_TTEST, degrees[0], 0, 0);
    case DISTRIBUTION_F:
        return 1 / nifti_cdf2stat(p, NIFTI_INTENT_FTEST, degrees[1], degrees[0], 0);
    default: return -nifti_cdf2stat(p, NIFTI_INTENT_ZSCORE, 0, 0, 0);
    }
}
