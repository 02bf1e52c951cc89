/* A q value depends on the whole family of tests, so each sign's family is gathered before any
 * extent or the rule of three peaks hides some of it. The families are SPM's: all local maxima, and
 * all clusters (Chumbley and Friston 2009); but under a voxel-wise FDR threshold, all voxels. */
#include "common/statistics/inference.h"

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
    const NullModel *model;
    const RandomField *field; /* the model's */
    bool is_by_voxel;
    Tail tails[2];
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

static void gather_by_field(Arena *arena, Inference *inference, const Excursion *excursion) {
    const RandomField *field = inference->field;
    for (size_t n = 0; n < excursion->cluster_sizes.count; n++) {
        Tail *tail = &inference->tails[excursion->cluster_sizes.items[n] < 0];
        double size = fabsf(excursion->cluster_sizes.items[n]);
        list_push(arena, &tail->clusters,
                  (Member){size, random_field_extent_p(field, tail->height, size)});
    }
    for (size_t n = 0; !inference->is_by_voxel && n < excursion->maxima.count; n++) {
        Tail *tail = &inference->tails[excursion->maxima.items[n] < 0];
        double height = fabsf(excursion->maxima.items[n]);
        list_push(arena, &tail->peaks,
                  (Member){height, random_field_clusters(field, height) /
                                       random_field_clusters(field, tail->height)});
    }
}

/* The voxels under the height have q values above the rate, so they lower no other's. */
static void gather_voxels(Arena *arena, Inference *inference, Levels voxels) {
    for (size_t n = 0; n < voxels.count; n++) {
        Tail *tail = &inference->tails[voxels.items[n] < 0];
        double height = fabsf(voxels.items[n]);
        if (height > 0 && height >= tail->height)
            list_push(arena, &tail->peaks,
                      (Member){height, distribution_tail(&inference->model->distribution, height)});
    }
}

/* ---- The footer ---- */

/* SPM takes a peak's p as that of a search volume of one point, which differs by about p^2 / 2. */
static double uncorrected_p(const Inference *inference, double height) {
    Distribution distribution = inference->model->distribution;
    double tail = distribution_tail(&distribution, height);
    return inference->field ? -expm1(-tail) : tail;
}

void inference_fill_footer(const Inference *inference, bool is_negative, bool counts,
                           Footer *footer) {
    const RandomField *field = inference->field;
    const Tail *tail = &inference->tails[is_negative];
    bool is_whole = inference->model->is_whole, is_by_voxel = inference->is_by_voxel;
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
    for (FooterEntry entry = 0; entry < FOOTER_COUNT; entry++)
        footer->of[entry][is_negative] = counts ? entries[entry] : NAN;
}

/* ---- Together ---- */

const Inference *inference_make(Arena *arena, const NullModel *model, Heights heights,
                                Threshold extent, const Excursion *excursion) {
    Inference *inference = arena_new(arena, Inference);
    bool is_by_voxel = heights.is_by_voxel && model->distribution.family != DISTRIBUTION_NONE;
    *inference =
        (Inference){model, model->field, is_by_voxel, {{heights.exact[0]}, {heights.exact[1]}}};
    if (is_by_voxel) gather_voxels(arena, inference, excursion->voxels);
    if (model->field) gather_by_field(arena, inference, excursion);
    for (Tail *tail = inference->tails; tail < inference->tails + 2; tail++) {
        adjust(&tail->peaks, (double)(is_by_voxel ? model->tested_voxels : tail->peaks.count));
        adjust(&tail->clusters, (double)tail->clusters.count);
        tail->extent = extent.kind == THRESHOLD_FWE
                           ? least_with_fwe(inference->field, tail, extent.value)
                       : extent.kind == THRESHOLD_FDR ? least_with_q(&tail->clusters, extent.value)
                                                      : extent.value;
    }
    return inference;
}

double inference_extent(const Inference *inference, float value) {
    return inference->tails[value < 0].extent;
}

/* SPM finds Z from a p that it has subtracted from 1, and prints Inf where no digit of that is
 * left. Its arithmetic is followed, so that a paper's Z is the same from both programs. */
static double z_of(const Inference *inference, double height) {
    const Distribution normal = {DISTRIBUTION_Z};
    Distribution distribution = inference->model->distribution;
    if (distribution.family == DISTRIBUTION_Z) return height;
    double p = distribution_tail(&distribution, height);
    if (inference->field) p = 1 - exp(-(fmax(1 - (1 - p), DBL_EPSILON) + DBL_EPSILON));
    if (p > 0.5) return -distribution_critical(&normal, 1 - p);
    return p < (inference->field ? 10 * DBL_EPSILON : 1e-300) ? INFINITY
                                                              : distribution_critical(&normal, p);
}

void inference_of_peak(const Inference *inference, float level, bool is_infinite, double voxels,
                       double results[RESULT_COUNT]) {
    const Tail *tail = &inference->tails[level < 0];
    const RandomField *field = inference->field;
    double height = fabsf(level);
    for (Result result = 0; result < RESULT_COUNT; result++) results[result] = NAN;
    if (inference->model->distribution.family == DISTRIBUTION_NONE) return;
    results[RESULT_Z] = (level < 0 ? -1 : 1) * (is_infinite ? INFINITY : z_of(inference, height));
    results[RESULT_P] = is_infinite ? 0 : uncorrected_p(inference, height);
    if (inference->model->is_whole) results[RESULT_Q_FDR] = q_of(&tail->peaks, height);
    if (!field) return;
    results[RESULT_P_FWE] = is_infinite ? 0 : random_field_peak_p(field, height);
    results[RESULT_CLUSTER_P] = random_field_extent_p(field, tail->height, voxels);
    results[RESULT_CLUSTER_P_FWE] = family_wise(field, tail->height, results[RESULT_CLUSTER_P]);
    if (inference->model->is_whole && !inference->is_by_voxel)
        results[RESULT_CLUSTER_Q_FDR] = q_of(&tail->clusters, voxels);
}
