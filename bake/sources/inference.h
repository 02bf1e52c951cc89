/* SPM's results for a thresholded T, F or Z map: which clusters an extent keeps, the p values of
 * its peaks and clusters, and the table's footer. Each sign is a test of its own. */
#pragma once

#include "bake/sources/threshold.h"
#include "bake/stages/maps/watershed.h"
#include "formats/bundle/results.h"

typedef struct Inference Inference;

/* `active` has every voxel above the thresholds, before any extent. A corrected extent needs the
 * map's model. */
const Inference *inference_make(Arena *arena, const Thresholded *map, const ActiveVoxels *active,
                                Threshold extent);

/* The fewest voxels of a cluster of that value's sign; infinite if none passes a corrected extent.
 */
double inference_extent(const Inference *inference, float value);

/* `source_values` are those of the map's voxels. */
PeakResults inference_of_peaks(Arena *arena, const Inference *inference, ClusterPeakList peaks,
                               const float *source_values);

const Footer *inference_footer(const Inference *inference);
