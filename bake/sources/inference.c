/* A q value depends on the whole family of tests, so each sign's family is gathered before any
 * extent or the rule of three peaks hides some of it. The families are SPM's: all local maxima, and
 * all clusters (Chumbley and Friston 2009); but under a voxel-wise FDR threshold, all voxels. */
#include "bake/sources/inference.h"

#include <float.h>
#include <stdlib.h>

static const double FOOTER_LEVEL = 0.05;

/* A peak with its height, or a cluster with its size. */
typedef struct {
    double size, p, q;
} Member;

typedef LIST(Member) Family; /* from the largest down */

typedef struct {
    double height, extent;
    Family peaks, clusters;
} Tail;

struct Inference {
    const Thresholded *map;
    const RandomField *field; /* NULL without SPM.mat */
    Tail tails[2];
    Footer footer;
};

/* ---- Families ---- */

static int compare_members(const void *a, const void *b) {
    double first = ((const Member *)a)->size, second = ((const Member *)b)->size;
    return (first < second) - (first > second);
}

static int compare_by_p(const void *a, const void *b) {
    double first = ((const Member *)a)->p, second = ((const Member *)b)->p;
    return (first > second) - (first < second);
}

/* Benjamini and Hochberg's adjusted p. At a low threshold a higher peak may have the larger p. */
static void adjust(Family *family, double tested) {
    if (!family->count) return;
    qsort(family->items, family->count, sizeof(Member), compare_by_p);
    double least = 1;
    for (size_t rank = family->count; rank > 0; rank--) {
        Member *member = &family->items[rank - 1];
        least = fmin(least, member->p * tested / (double)rank);
        member->q = isnan(member->p) ? NAN : least;
    }
    qsort(family->items, family->count, sizeof(Member), compare_members);
}

static double q_of(const Family *family, double size) {
    const Member *member = family->count ? bsearch(&(Member){size}, family->items, family->count,
                                                   sizeof(Member), compare_members)
                                         : NULL;
    return member ? member->q : NAN;
}

/* The smallest member that passes; infinite if none does. */
static double least_with_q(const Family *family, double level) {
    double least = INFINITY;
    for (size_t n = 0; n < family->count; n++)
        if (family->items[n].q <= level) least = family->items[n].size;
    return least;
}

static double family_wise(const RandomField *field, double height, double p) {
    return -expm1(-random_field_clusters(field, height) * p);
}

static double least_with_fwe(const RandomField *field, const Tail *tail, double level) {
    double least = INFINITY;
    for (size_t n = 0; n < tail->clusters.count; n++)
        if (family_wise(field, tail->height, tail->clusters.items[n].p) <= level)
            least = tail->clusters.items[n].size;
    return least;
}

static void gather_clusters(Arena *arena, Inference *inference, const ActiveVoxels *active) {
    SCRATCH(scratch);
    Hills clusters = watershed(&scratch, active, INFINITY);
    for (uint32_t row = 1; row < clusters.count; row++) {
        Tail *tail = &inference->tails[active->volume.values[clusters.hills[row].peak] < 0];
        double size = clusters.hills[row].voxel_count;
        list_push(arena, &tail->clusters,
                  (Member){size, random_field_extent_p(inference->field, tail->height, size)});
    }
}

static void gather_peaks(Arena *arena, Inference *inference, const ActiveVoxels *active) {
    SCRATCH(scratch);
    Hills maxima = watershed(&scratch, active, 0);
    for (uint32_t row = 1; row < maxima.count; row++) {
        float value = active->volume.values[maxima.hills[row].peak];
        Tail *tail = &inference->tails[value < 0];
        double p = random_field_clusters(inference->field, fabsf(value)) /
                   random_field_clusters(inference->field, tail->height);
        list_push(arena, &tail->peaks, (Member){fabsf(value), p});
    }
}

/* The voxels under the height have q values above the rate, so they lower no other's. */
static void gather_voxels(Arena *arena, Inference *inference, const Grid *grid) {
    Distribution distribution = threshold_distribution(&inference->map->meaning);
    for (size_t index = 0, count = grid_count(grid); index < count; index++) {
        float level = inference->map->levels[index];
        Tail *tail = &inference->tails[level < 0];
        if (level != 0 && fabsf(level) >= tail->height)
            list_push(arena, &tail->peaks,
                      (Member){fabsf(level), distribution_tail(&distribution, fabsf(level))});
    }
}

/* ---- The footer ---- */

/* SPM takes a peak's p as that of a search volume of one point, which differs by about p^2 / 2. */
static double uncorrected_p(const Inference *inference, double height) {
    Distribution distribution = threshold_distribution(&inference->map->meaning);
    double tail = distribution_tail(&distribution, height);
    return inference->field ? -expm1(-tail) : tail;
}

static void fill_footer_of_sign(Inference *inference, int negative) {
    const RandomField *field = inference->field;
    const Tail *tail = &inference->tails[negative];
    bool is_whole = inference->map->is_whole, is_by_voxel = inference->map->fdr_voxels > 0;
    double extent_p = random_field_extent_p(field, tail->height, tail->extent);
    double expected = random_field_clusters(field, tail->height) * extent_p;
    size_t kept = 0;
    while (kept < tail->clusters.count && tail->clusters.items[kept].size >= tail->extent) kept++;
    const double entries[FOOTER_COUNT] = {
        [FOOTER_HEIGHT] = tail->height,
        [FOOTER_HEIGHT_P] = uncorrected_p(inference, tail->height),
        [FOOTER_HEIGHT_P_FWE] = random_field_peak_p(field, tail->height),
        [FOOTER_EXTENT] = tail->extent,
        [FOOTER_EXTENT_P] = extent_p,
        [FOOTER_EXTENT_P_FWE] = -expm1(-expected),
        [FOOTER_EXPECTED_VOXELS] = random_field_cluster_voxels(field, tail->height),
        [FOOTER_EXPECTED_CLUSTERS] = expected,
        [FOOTER_SET_P] = kept > 1 && is_whole ? poisson_tail(expected, kept) : NAN,
        [FOOTER_FWE_PEAK] = random_field_threshold(field, FOOTER_LEVEL),
        [FOOTER_FDR_PEAK] = is_whole ? least_with_q(&tail->peaks, FOOTER_LEVEL) : NAN,
        [FOOTER_FWE_CLUSTER] = least_with_fwe(field, tail, FOOTER_LEVEL),
        [FOOTER_FDR_CLUSTER] =
            is_whole && !is_by_voxel ? least_with_q(&tail->clusters, FOOTER_LEVEL) : NAN};
    bool counts = map_info_counts(&inference->map->info, negative ? -1 : 1);
    for (FooterEntry entry = 0; entry < FOOTER_COUNT; entry++)
        inference->footer.of[entry][negative] = counts ? entries[entry] : NAN;
}

static void fill_footer(Inference *inference) {
    const SpmModel *model = inference->map->meaning.model;
    Footer *footer = &inference->footer;
    *footer = (Footer){true, .search_voxels = model->search_voxels,
                       .search_mm3 = model->search_voxels * grid_voxel_mm3(&model->grid)};
    for (int d = 0; d < 4; d++) footer->resels[d] = model->resels[d];
    for (int axis = 0; axis < 3; axis++) {
        footer->fwhm_voxels[axis] = model->fwhm_voxels[axis];
        footer->fwhm_mm[axis] = model->fwhm_voxels[axis] * grid_edge_mm(&model->grid, axis);
    }
    for (int negative = 0; negative < 2; negative++) fill_footer_of_sign(inference, negative);
}

const Footer *inference_footer(const Inference *inference) {
    return &inference->footer;
}

/* ---- Together ---- */

const Inference *inference_make(Arena *arena, const Thresholded *map, const ActiveVoxels *active,
                                Threshold extent) {
    Inference *inference = arena_new(arena, Inference);
    *inference = (Inference){map, .tails = {{map->heights[0]}, {map->heights[1]}}};
    bool is_by_voxel = map->fdr_voxels > 0 && meaning_has_distribution(&map->meaning);
    if (is_by_voxel) gather_voxels(arena, inference, &active->volume.grid);
    if (map->meaning.model) {
        RandomField field = threshold_field(&map->meaning);
        inference->field = arena_copy(arena, &field, 1, sizeof field);
        gather_clusters(arena, inference, active);
        if (!is_by_voxel) gather_peaks(arena, inference, active);
    }
    for (Tail *tail = inference->tails; tail < inference->tails + 2; tail++) {
        adjust(&tail->peaks, (double)(is_by_voxel ? map->fdr_voxels : tail->peaks.count));
        adjust(&tail->clusters, (double)tail->clusters.count);
        tail->extent = extent.kind == THRESHOLD_FWE
                           ? least_with_fwe(inference->field, tail, extent.value)
                       : extent.kind == THRESHOLD_FDR ? least_with_q(&tail->clusters, extent.value)
                                                      : extent.value;
    }
    if (inference->field) fill_footer(inference);
    return inference;
}

double inference_extent(const Inference *inference, float value) {
    return inference->tails[value < 0].extent;
}

/* SPM finds Z from a p that it has subtracted from 1, and prints Inf where no digit of that is
 * left. Its arithmetic is followed, so that a paper's Z is the same from both programs. */
static double z_of(const Inference *inference, double height) {
    const Distribution normal = {DISTRIBUTION_Z};
    Distribution distribution = threshold_distribution(&inference->map->meaning);
    if (distribution.family == DISTRIBUTION_Z) return height;
    double p = distribution_tail(&distribution, height);
    if (inference->field) p = 1 - exp(-(fmax(1 - (1 - p), DBL_EPSILON) + DBL_EPSILON));
    return p < (inference->field ? 10 * DBL_EPSILON : 1e-300) ? INFINITY
                                                              : distribution_critical(&normal, p);
}

static void find_results(const Inference *inference, float level, bool is_infinite, double voxels,
                         double results[RESULT_COUNT]) {
    const Tail *tail = &inference->tails[level < 0];
    const RandomField *field = inference->field;
    double height = fabsf(level);
    for (Result result = 0; result < RESULT_COUNT; result++) results[result] = NAN;
    results[RESULT_Z] = (level < 0 ? -1 : 1) * (is_infinite ? INFINITY : z_of(inference, height));
    results[RESULT_P] = is_infinite ? 0 : uncorrected_p(inference, height);
    if (inference->map->is_whole) results[RESULT_Q_FDR] = q_of(&tail->peaks, height);
    if (!field) return;
    results[RESULT_P_FWE] = is_infinite ? 0 : random_field_peak_p(field, height);
    results[RESULT_CLUSTER_P] = random_field_extent_p(field, tail->height, voxels);
    results[RESULT_CLUSTER_P_FWE] = family_wise(field, tail->height, results[RESULT_CLUSTER_P]);
    if (inference->map->is_whole && !inference->map->fdr_voxels)
        results[RESULT_CLUSTER_Q_FDR] = q_of(&tail->clusters, voxels);
}

PeakResults inference_of_peaks(Arena *arena, const Inference *inference, ClusterPeakList peaks,
                               const float *source_values) {
    PeakResults all = {0};
    if (!meaning_has_distribution(&inference->map->meaning)) return all;
    double *columns = arena_array(arena, double, RESULT_COUNT *peaks.count);
    for (size_t row = 0; row < peaks.count; row++) {
        ClusterPeak peak = peaks.items[row];
        double results[RESULT_COUNT];
        find_results(inference, inference->map->levels[peak.voxel],
                     isinf(source_values[peak.voxel]), peak.cluster_voxel_count, results);
        for (Result result = 0; result < RESULT_COUNT; result++)
            columns[result * peaks.count + row] = results[result];
    }
    for (Result result = 0; result < RESULT_COUNT; result++)
        all.of[result] = columns + result * peaks.count;
    return all;
}
