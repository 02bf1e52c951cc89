/* The table is even in asinh(sqrt(value)). In that the logarithm of a tail is smooth at 0, even for
 * an F of one degree, and all but straight far out, so a cubic follows it closely. */
#include "common/statistics/distribution.h"

#include <math.h>

static double spacing(double last_value) {
    return asinh(sqrt(last_value)) / (TAIL_TABLE_SIZE - 1);
}

double tail_table_value(double last_value, int entry) {
    return pow(sinh(entry * spacing(last_value)), 2);
}

double distribution_tail(const Distribution *distribution, double value) {
    if (distribution->family == DISTRIBUTION_Z) return erfc(value / M_SQRT2) / 2;
    const double *table = distribution->log_tails, *last = table + TAIL_TABLE_SIZE - 1;
    double place = asinh(sqrt(fmax(value, 0))) / spacing(distribution->last_value);
    if (!(place < TAIL_TABLE_SIZE - 1))
        return exp(*last + (place - (TAIL_TABLE_SIZE - 1)) * (last[0] - last[-1]));
    int first = (int)fmin(fmax(place - 1, 0), TAIL_TABLE_SIZE - 4);
    double sum = 0;
    for (int n = 0; n < 4; n++) {
        double weight = 1;
        for (int other = 0; other < 4; other++)
            if (other != n) weight *= (place - first - other) / (n - other);
        sum += weight * table[first + n];
    }
    return fmin(exp(sum), 1);
}

double distribution_critical(const Distribution *distribution, double p) {
    enum { HALVINGS = 60 };
    double low = 0, high = 45; /* in asinh(sqrt(value)), which holds every float */
    if (distribution_tail(distribution, 0) <= p) return 0;
    for (int n = 0; n < HALVINGS; n++) {
        double middle = (low + high) / 2;
        *(distribution_tail(distribution, pow(sinh(middle), 2)) > p ? &low : &high) = middle;
    }
    return pow(sinh(high), 2);
}
