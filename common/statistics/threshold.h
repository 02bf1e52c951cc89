/* From a test, such as "fwe=0.05", to the levels that pass it. Each sign is a test of its own, with
 * one tail, as a contrast and its opposite are in SPM. The bake and the viewer both use this. */
#pragma once

#include "common/drawn_volume.h"
#include "common/options.h"
#include "common/statistics/random_field.h"

typedef enum {
    MAP_UNKNOWN,
    MAP_T,
    MAP_F,
    MAP_Z,
    MAP_P,
    MAP_ONE_MINUS_P,
    MAP_LOG_P,
    MAP_EFFECT,
    MAP_MASK,
    MAP_LABELS, /* numbered regions */
    MAP_KIND_COUNT
} MapKind;

/* Of the p values that a map holds. */
typedef enum {
    CORRECTION_UNTOLD,
    CORRECTION_NONE,
    CORRECTION_SOME,
    CORRECTION_FWE,
    CORRECTION_FDR
} Correction;

typedef struct {
    enum {
        THRESHOLD_DEFAULT,
        THRESHOLD_VALUE,
        THRESHOLD_NONE,
        THRESHOLD_P,
        THRESHOLD_FDR,
        THRESHOLD_FWE
    } kind;
    double value;
} Threshold;

/* Both take a Threshold. An extent's value is the fewest voxels of a cluster, or on vertices its
 * mm2. */
extern const OptionType option_threshold, option_extent;

/* What is known of a map's values where there is no effect. */
typedef struct {
    MapKind kind;
    Correction correction;
    Distribution distribution;
    const RandomField *field; /* NULL without SPM.mat */
    bool is_whole;            /* it was not thresholded before */
    bool is_parcelled; /* each test stands on many vertices, so these cannot be counted as tests */
    size_t tested_voxels;
    const char *extent_unit; /* NULL for voxels */
} NullModel;

/* Whether the values are p values, in any form. */
static inline bool map_kind_holds_p(MapKind kind) {
    return kind == MAP_P || kind == MAP_ONE_MINUS_P || kind == MAP_LOG_P;
}

static inline bool null_model_has_p(const NullModel *model) {
    return model->distribution.family != DISTRIBUTION_NONE || map_kind_holds_p(model->kind);
}

/* The level from which on a voxel has that p or less. Needs null_model_has_p. */
float null_model_level(const NullModel *model, double p);

/* What a threshold rests on, as far as the viewer acts on it. */
typedef enum {
    BASIS_OTHER,
    BASIS_EARLIER_CUT,  /* the map was thresholded there before it came to the bake */
    BASIS_TAIL_P,       /* an uncorrected p, found from a statistic */
    BASIS_POSITIVE_FDR, /* as in the first release: negative values have it too, untested */
} ThresholdBasis;

typedef struct {
    Cutoffs cutoffs;
    double exact[2];  /* the positive and the negative height, with all their digits */
    const char *rule; /* "FWE p < 0.05" */
    bool is_per_sign; /* and not a p that the map's file gave, which may be of two tails together */
    bool is_by_voxel; /* a false discovery rate among voxels */
    ThresholdBasis basis;
} Heights;

static inline Heights heights_of(Cutoffs cutoffs) {
    return (Heights){cutoffs, {cutoffs.positive, cutoffs.negative}, ""};
}

/* For a test of p, FWE or FDR. Only the last needs the map's levels, in any order; those with a p
 * above its rate may be left out. The message lacks the map's name. */
bool threshold_test(Arena *arena, const NullModel *model, Threshold test, const float *levels,
                    size_t count, Heights *heights, Error *error);

/* "at least 10 voxels" or "cluster FWE p < 0.05"; "" for none. Fails if it cannot be tested. */
bool threshold_extent_rule(Arena *arena, const NullModel *model, Threshold extent,
                           const char **rule, Error *error);
