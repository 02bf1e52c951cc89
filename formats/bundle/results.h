/* The p values of a map's peaks and clusters, and what SPM prints under its table. NaN is a number
 * that is not known. */
#pragma once

#include "common/statistics/inference.h"
#include "formats/bundle/bundle.h"

/* Both the dataset's and the table's column's: "p_fwe". */
const char *result_name(Result result);

/* For each result, a number for each of the map's peaks; or NULL if the map has none. */
typedef struct {
    const double *of[RESULT_COUNT];
} PeakResults;

bool results_get_peaks(Bundle *bundle, size_t map, PeakResults *results, Error *error);
bool results_get_footer(Bundle *bundle, size_t map, Footer *footer, Error *error);

/* Both keep their pointers, as bundle_put does. */
void results_put_peaks(Bundle *bundle, size_t map, const PeakResults *results, size_t count);
void results_put_footer(Bundle *bundle, size_t map, const Footer *footer);
