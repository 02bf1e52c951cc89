#include "bake/sources/threshold.h"

#include <float.h>
#include <nifti1.h>
#include <nifticdf.h>
#include <stdlib.h>

static const double DEFAULT_P = 0.001;

/* The sizes of a map's values: of those that are finite and not 0, in rising order. */
typedef struct {
    float *items;
    size_t count;
} Sizes;

static int compare_floats(const void *a, const void *b) {
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static Sizes sorted_sizes(Arena *arena, const Volume *volume) {
    size_t count = grid_count(&volume->grid);
    Sizes sizes = {arena_array(arena, float, count), 0};
    for (size_t index = 0; index < count; index++) {
        float size = fabsf(volume->values[index]);
        if (value_is_data(size)) sizes.items[sizes.count++] = size;
    }
    qsort(sizes.items, sizes.count, sizeof *sizes.items, compare_floats);
    return sizes;
}

static bool has_distribution(const Statistic *statistic) {
    switch (statistic->kind) {
    case STATISTIC_T: return statistic->degrees[0] > 0;
    case STATISTIC_F: return statistic->degrees[0] > 0 && statistic->degrees[1] > 0;
    default: return statistic->kind == STATISTIC_Z;
    }
}

/* The value that chance exceeds with probability p. It is found in the lower tail, where a tiny p
 * keeps its digits. */
static float critical_value(const Statistic *statistic, double p) {
    const double *degrees = statistic->degrees;
    double value = statistic->kind == STATISTIC_F
                       ? 1 / nifti_cdf2stat(p, NIFTI_INTENT_FTEST, degrees[1], degrees[0], 0)
                   : statistic->kind == STATISTIC_T
                       ? -nifti_cdf2stat(p, NIFTI_INTENT_TTEST, degrees[0], 0, 0)
                       : -nifti_cdf2stat(p, NIFTI_INTENT_ZSCORE, 0, 0, 0);
    return clamp_float((float)value, 0, FLT_MAX);
}

/* Benjamini and Hochberg (1995), over the voxels with data. The count that passes at rate q k / n
 * falls with k, so repeating that step from k = n stops at the largest k that passes its own. */
static float fdr_threshold(const Statistic *statistic, const Volume *volume, double rate) {
    size_t count = grid_count(&volume->grid), tested = 0;
    float strongest = 0;
    for (size_t index = 0; index < count; index++) {
        float value = volume->values[index];
        if (!value_is_data(value)) continue;
        tested++;
        strongest = max_float(strongest, fabsf(value));
    }
    float threshold = 0;
    for (size_t passing = tested; passing > 0;) {
        threshold = critical_value(statistic, rate * (double)passing / (double)tested);
        size_t before = passing;
        passing = 0;
        for (size_t index = 0; index < count; index++) {
            float value = volume->values[index];
            passing += value >= threshold && value_is_data(value);
        }
        if (passing >= before) return threshold;
    }
    return max_float(threshold, nextafterf(strongest, FLT_MAX));
}

static void guess_threshold(const Volume *volume, MapInfo *info) {
    SCRATCH(scratch);
    Sizes sizes = sorted_sizes(&scratch, volume);
    if (sizes.count == 0) {
        info->threshold_rule = "no values";
        return;
    }
    float least = sizes.items[0], most = sizes.items[sizes.count - 1];
    float median = sizes.items[sizes.count / 2];
    float as_z = critical_value(&(Statistic){.kind = STATISTIC_Z}, DEFAULT_P);
    if (least == most) {
        info->threshold = most / 2;
        info->threshold_rule = "a mask";
    } else if (least > 0.02f * most && least > 0.2f * median) { /* a gap around 0 */
        info->threshold = least;
        info->threshold_rule = "already thresholded";
    } else if (most > as_z && median > 0.3f && median < 2.5f) { /* noise of about unit spread */
        info->threshold = as_z;
        info->threshold_rule = "as for a Z map";
    } else if (info->lowest >= 0) { /* such as a scan, over its faint background */
        info->threshold = most / 4;
        info->threshold_rule = "a quarter of the peak";
    } else {
        info->threshold = sizes.items[sizes.count - 1 - sizes.count / 20];
        info->threshold_rule = "strongest 5%";
    }
}

void threshold_widen_range(MapInfo *info, const Volume *volume) {
    size_t count = grid_count(&volume->grid);
    for (size_t index = 0; index < count; index++) {
        if (!isfinite(volume->values[index])) continue;
        info->lowest = min_float(info->lowest, volume->values[index]);
        info->highest = max_float(info->highest, volume->values[index]);
    }
}

bool threshold_choose(Arena *arena, Threshold asked, const Statistic *statistic,
                      const Volume *volume, MapInfo *info, Error *error) {
    static const char *const letters[] = {
        [STATISTIC_UNKNOWN] = "", [STATISTIC_T] = "T", [STATISTIC_F] = "F", [STATISTIC_Z] = "Z"};
    *info = (MapInfo){.statistic = letters[statistic->kind], .threshold_rule = ""};
    threshold_widen_range(info, volume);
    if (asked.kind == THRESHOLD_DEFAULT && has_distribution(statistic))
        asked = (Threshold){THRESHOLD_P, DEFAULT_P};

    if (asked.kind == THRESHOLD_DEFAULT) {
        guess_threshold(volume, info);
    } else if (asked.kind == THRESHOLD_VALUE) {
        info->threshold = min_float(fabsf((float)asked.value), FLT_MAX);
    } else if (!has_distribution(statistic)) {
        return fail(error, "its header gives no statistic with degrees of freedom, so it has no p "
                           "values; give --threshold a plain number");
    } else if (asked.kind == THRESHOLD_P) {
        info->threshold = critical_value(statistic, asked.value);
        info->threshold_rule = text_format(arena, "p < %g", asked.value);
    } else {
        info->threshold = fdr_threshold(statistic, volume, asked.value);
        info->threshold_rule = text_format(arena, "FDR q < %g", asked.value);
    }
    return true;
}

char *threshold_describe(Arena *arena, const MapInfo *info) {
    const char *name = *info->statistic ? info->statistic : "value";
    if (!*info->threshold_rule) return text_format(arena, "%s >= %.4g", name, info->threshold);
    return text_format(arena, "%s >= %.4g (%s)", name, info->threshold, info->threshold_rule);
}
