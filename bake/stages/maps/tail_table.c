/* Each distribution is mirrored into its lower tail, where a tiny p keeps its digits: -T is T, and
 * 1/F is F with its degrees of freedom exchanged. */
#include "bake/stages/maps/tail_table.h"

#include <math.h>
#include <nifti1.h>
#include <nifticdf.h>

/* The library keeps its state in globals. */
static double exact_tail(const Distribution *distribution, double value) {
    const double *degrees = distribution->degrees;
    bool is_f = distribution->family == DISTRIBUTION_F;
    double tail;
    if (is_f && value <= 0) return 1;
#pragma omp critical(distributions)
    tail = is_f ? nifti_stat2cdf(1 / value, NIFTI_INTENT_FTEST, degrees[1], degrees[0], 0)
                : nifti_stat2cdf(-value, NIFTI_INTENT_TTEST, degrees[0], 0, 0);
    return tail;
}

void tail_table_make(Arena *arena, Distribution *distribution) {
    const double least_tail = 1e-290, most_value = 1e6;
    double last = 1;
    while (last < most_value && exact_tail(distribution, 1.1 * last) > least_tail) last *= 1.1;
    double *table = arena_array(arena, double, TAIL_TABLE_SIZE);
    for (int entry = 0; entry < TAIL_TABLE_SIZE; entry++)
        table[entry] =
            log(fmax(exact_tail(distribution, tail_table_value(last, entry)), least_tail));
    distribution->log_tails = table;
    distribution->last_value = last;
}
