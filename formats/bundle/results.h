/* The p values of a map's peaks and clusters, and what SPM prints under its table. NaN is a number
 * that is not known. */
#pragma once

#include "formats/bundle/bundle.h"

typedef enum {
    RESULT_Z,
    RESULT_P,
    RESULT_P_FWE,
    RESULT_Q_FDR,
    RESULT_CLUSTER_P,
    RESULT_CLUSTER_P_FWE,
    RESULT_CLUSTER_Q_FDR,
    RESULT_COUNT
} Result;

/* Both the dataset's and the table's column's: "p_fwe". */
const char *result_name(Result result);

/* For each result, a number for each of the map's peaks; or NULL if the map has none. */
typedef struct {
    const double *of[RESULT_COUNT];
} PeakResults;

/* The schema says what each is. */
typedef enum {
    FOOTER_HEIGHT,
    FOOTER_HEIGHT_P,
    FOOTER_HEIGHT_P_FWE,
    FOOTER_EXTENT,
    FOOTER_EXTENT_P,
    FOOTER_EXTENT_P_FWE,
    FOOTER_EXPECTED_VOXELS,
    FOOTER_EXPECTED_CLUSTERS,
    FOOTER_SET_P,
    FOOTER_FWE_PEAK,
    FOOTER_FDR_PEAK,
    FOOTER_FWE_CLUSTER,
    FOOTER_FDR_CLUSTER,
    FOOTER_COUNT
} FooterEntry;

typedef struct {
    bool exists;                /* the map came with its SPM.mat */
    double of[FOOTER_COUNT][2]; /* for the positive sign, and for the negative */
    double resels[4], fwhm_voxels[3], fwhm_mm[3], search_voxels, search_mm3;
} Footer;

bool results_get_peaks(Bundle *bundle, size_t map, PeakResults *results, Error *error);
bool results_get_footer(Bundle *bundle, size_t map, Footer *footer, Error *error);

/* Both keep their pointers, as bundle_put does. */
void results_put_peaks(Bundle *bundle, size_t map, const PeakResults *results, size_t count);
void results_put_footer(Bundle *bundle, size_t map, const Footer *footer);
