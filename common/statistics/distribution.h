/* The distributions of T, F and Z where there is no effect. Those of T and F are looked up in a
 * table that is baked, so the viewer finds the same p values as the bake did. */
#pragma once

enum { TAIL_TABLE_SIZE = 2048 };

typedef struct {
    enum { DISTRIBUTION_NONE, DISTRIBUTION_Z, DISTRIBUTION_T, DISTRIBUTION_F } family;
    double degrees[2]; /* of freedom: T has the first, F both */

    /* For T and F: the logarithm of the tail at each of tail_table_value. */
    const double *log_tails;
    double last_value;
} Distribution;

/* The table's values rise from 0 to the last, and lie closest near 0. */
double tail_table_value(double last_value, int entry);

/* The chance of a value above this one, which is not negative, to some nine digits. */
double distribution_tail(const Distribution *distribution, double value);

/* The value that has such a chance; 0 if even that has less. */
double distribution_critical(const Distribution *distribution, double p);
