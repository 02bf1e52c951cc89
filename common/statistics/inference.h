/* SPM's results for a thresholded T, F or Z map: which clusters an extent keeps, the p values of
 * its peaks and clusters, and the table's footer. Each sign is a test of its own. NaN is a number
 * that is not known. */
#pragma once

#include "common/statistics/threshold.h"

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

/* The bundle's schema says what each is. */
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

typedef LIST(float) Levels;

/* All that passes the heights, before any extent. Cluster sizes have the sign of their voxels. */
typedef struct {
    Levels cluster_sizes, maxima;
    Levels voxels; /* needed only if the heights are by voxel, and may hold any others too */
} Excursion;

typedef struct Inference Inference;

/* The model must outlive it. The extent must pass threshold_extent_rule. */
const Inference *inference_make(Arena *arena, const NullModel *model, Heights heights,
                                Threshold extent, const Excursion *excursion);

/* The fewest voxels of a cluster of that value's sign; infinite if none passes a corrected extent.
 */
double inference_extent(const Inference *inference, float value);

/* Of a peak, in a cluster of so many voxels. */
void inference_of_peak(const Inference *inference, float level, bool is_infinite, double voxels,
                       double results[RESULT_COUNT]);

/* Fills a footer's entries for one sign, or with NaN if that does not count. It needs the model's
 * field. */
void inference_fill_footer(const Inference *inference, bool is_negative, bool counts,
                           Footer *footer);
