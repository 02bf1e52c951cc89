/* The distributions of T, F and Z where there is no effect. */
#pragma once

typedef struct {
    enum { DISTRIBUTION_Z, DISTRIBUTION_T, DISTRIBUTION_F } family;
    double degrees[2]; /* of freedom: T has the first, F both */
} Distribution;

/* The chance of a value above this one, and the value that has such a chance. */
double distribution_tail(const Distribution *distribution, double value);
double distribution_critical(const Distribution *distribution, double p);
