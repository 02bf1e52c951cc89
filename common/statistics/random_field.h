/* What chance alone makes of a smooth T or F field: the p values of its peaks and clusters. */
#pragma once

#include <stddef.h>

#include "common/statistics/distribution.h"

typedef struct {
    Distribution distribution; /* T or F */
    double resels[4];          /* of the search volume; the last that is not 0 is positive */
    double voxels_per_resel, search_voxels;
} RandomField;

/* How many clusters are expected above a height, and how many voxels in each. */
double random_field_clusters(const RandomField *field, double height);
double random_field_cluster_voxels(const RandomField *field, double height);

/* The chance of any peak that high, and the height at which that chance is p. Both take
 * Bonferroni's bound where it is lower. */
double random_field_peak_p(const RandomField *field, double height);
double random_field_threshold(const RandomField *field, double p);

/* The chance that a cluster above the height has that many voxels or more. */
double random_field_extent_p(const RandomField *field, double height, double voxels);

/* The chance of at least `count` events, where `expected` are expected. */
double poisson_tail(double expected, size_t count);
