#include "common/statistics/threshold.h"

#include <float.h>
#include <string.h>
#include <strings.h>

/* ---- As text ---- */

static const char *const threshold_rules[] = {
    [THRESHOLD_P] = "p", [THRESHOLD_FDR] = "fdr", [THRESHOLD_FWE] = "fwe"};

/* "fwe=0.05" or "FWE < 0.05", with one of the tests from `first` on. The message is its own, since
 * the usual one offers the nearest spelling, and that would be another test. */
static bool parse_test(const Option *option, const char *text, int first, Threshold *threshold,
                       Error *error) {
    SCRATCH(scratch);
    size_t length = strcspn(text, "=<");
    const char *rule = text_trim(text_copy(&scratch, text, length));
    double p;
    bool has_p = text[length] &&
                 text_to_number(text_trim(text_format(&scratch, "%s", text + length + 1)), &p) &&
                 p > 0 && p < 1;
    for (int kind = first; has_p && kind <= THRESHOLD_FWE; kind++) {
        if (strcasecmp(rule, threshold_rules[kind]) != 0) continue;
        *threshold = (Threshold){kind, p};
        return true;
    }
    TextList forms = text_split(&scratch, option_syntax(&scratch, option), "|");
    return fail_usage(error, "cannot be '%.200s'; it takes a number, or one of %s", text,
                      texts_join(&scratch, texts_slice(forms, 1, forms.count - 1), ", "));
}

static bool parse_threshold(const Option *option, const char *text, void *value, Arena *arena,
                            Error *error) {
    (void)arena;
    int word = option_choice_index("auto|none", text);
    double number;
    if (word >= 0)
        *(Threshold *)value = (Threshold){word ? THRESHOLD_NONE : THRESHOLD_DEFAULT};
    else if (text_to_number(text, &number) && number >= 0 && number <= FLT_MAX)
        *(Threshold *)value = (Threshold){THRESHOLD_VALUE, number};
    else
        return parse_test(option, text, THRESHOLD_P, value, error);
    return true;
}

static bool parse_extent(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    long voxels;
    (void)arena;
    if (!text_to_integer(text, &voxels) || voxels < 0 || voxels > 1000000000)
        return parse_test(option, text, THRESHOLD_FDR, value, error);
    *(Threshold *)value = (Threshold){THRESHOLD_VALUE, (double)voxels};
    return true;
}

static void print_threshold(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const Threshold *threshold = value;
    if (threshold_rules[threshold->kind]) text_append(out, "%s=", threshold_rules[threshold->kind]);
    if (threshold->kind == THRESHOLD_NONE)
        text_append(out, "none");
    else if (threshold->kind != THRESHOLD_DEFAULT)
        text_append(out, "%.15g", threshold->value);
}

const OptionType option_threshold = {parse_threshold, print_threshold,
                                     "3.1|p=0.001|fwe=0.05|fdr=0.05|none|auto"};
const OptionType option_extent = {parse_extent, print_threshold, "VOXELS|fwe=0.05|fdr=0.05"};

/* ---- Tests ---- */

/* As in SPM, a voxel must lie above the height. */
static float level_above(double height) {
    float level = (float)fmin(fmax(height, 0), FLT_MAX);
    return level > height || level == 0 ? level : nextafterf(level, FLT_MAX);
}

static Heights above(double positive, double negative, const char *rule) {
    return (Heights){
        {level_above(positive), level_above(negative)}, {positive, negative}, rule, true};
}

float null_model_level(const NullModel *model, double p) {
    if (model->kind == MAP_ONE_MINUS_P) return (float)(1 - p);
    if (model->kind == MAP_P) return (float)-log10((double)(float)p); /* as a voxel's is found */
    if (model->kind == MAP_LOG_P) return (float)-log10(p);
    return level_above(distribution_critical(&model->distribution, p));
}

/* Benjamini and Hochberg (1995), over the voxels with data. The count that passes at rate q k / n
 * falls with k, so repeating that step from k = n stops at the largest k that passes its own. As in
 * SPM, the threshold is then the weakest value that passes. */
static float fdr_level(const NullModel *model, const float *levels, size_t count, float sign,
                       double rate) {
    size_t tested = model->tested_voxels;
    for (size_t passing = tested; passing > 0;) {
        size_t before = passing;
        float least = null_model_level(model, rate * (double)before / (double)tested),
              weakest = INFINITY;
        passing = 0;
        for (size_t n = 0; n < count; n++) {
            bool passes = sign * levels[n] >= least && levels[n] != 0;
            passing += passes;
            weakest = passes ? min_float(weakest, sign * levels[n]) : weakest;
        }
        if (passing >= before) return isinf(weakest) ? least : weakest;
    }
    return null_model_level(model, rate / fmax((double)tested, 1));
}

static bool test_fdr(Arena *arena, const NullModel *model, double rate, const float *levels,
                     size_t count, Heights *heights, Error *error) {
    if (map_kind_holds_p(model->kind) && model->correction >= CORRECTION_SOME)
        return fail(error, "holds p values that are corrected already, so they have no false "
                           "discovery rate; give the uncorrected map");
    if (!model->is_whole)
        return fail(error, "is already thresholded, and a false discovery rate needs every voxel "
                           "that was tested; give the whole map");
    if (model->is_parcelled)
        return fail(error,
                    "has a value for each parcel, and a false discovery rate here would count "
                    "their vertices; give the corrected p values that your analysis wrote");
    Cutoffs weakest = {fdr_level(model, levels, count, 1, rate),
                       fdr_level(model, levels, count, -1, rate)};
    /* SPM keeps only what lies above that value. */
    *heights = model->field ? above(weakest.positive, weakest.negative, "") : heights_of(weakest);
    heights->rule = text_format(arena, "FDR q < %g", rate);
    heights->is_per_sign = heights->is_by_voxel = true;
    return true;
}

static bool fail_without_field(const char *asked, Error *error) {
    return fail(error,
                "%s needs an analysis's smoothness, which only SPM's own T and F maps have; "
                "bake one, unchanged, beside its SPM.mat",
                asked);
}

bool threshold_test(Arena *arena, const NullModel *model, Threshold test, const float *levels,
                    size_t count, Heights *heights, Error *error) {
    static const char *const names[] = {[CORRECTION_UNTOLD] = "p",
                                        [CORRECTION_NONE] = "uncorrected p",
                                        [CORRECTION_SOME] = "corrected p",
                                        [CORRECTION_FWE] = "FWE p",
                                        [CORRECTION_FDR] = "FDR q"};
    bool is_fwe = test.kind == THRESHOLD_FWE, is_fdr = test.kind == THRESHOLD_FDR;
    if (map_kind_holds_p(model->kind) &&
        (test.kind == THRESHOLD_P ||
         model->correction == (is_fwe ? CORRECTION_FWE : CORRECTION_FDR))) {
        float level = null_model_level(model, test.value);
        *heights = heights_of((Cutoffs){level, level});
        heights->rule = text_format(arena, "%s < %g", names[model->correction], test.value);
        return true;
    }
    if (is_fwe && !model->field) return fail_without_field("--threshold fwe", error);
    if (!null_model_has_p(model))
        return fail(
            error,
            "is not known to hold a statistic, so it has no p values; bake it with --kind and "
            "--df, or give --threshold a plain number");
    if (is_fdr) return test_fdr(arena, model, test.value, levels, count, heights, error);
    double height = is_fwe ? random_field_threshold(model->field, test.value)
                           : distribution_critical(&model->distribution, test.value);
    *heights =
        above(height, height, text_format(arena, "%sp < %g", is_fwe ? "FWE " : "", test.value));
    heights->basis = is_fwe ? BASIS_OTHER : BASIS_TAIL_P;
    return true;
}

bool threshold_extent_rule(Arena *arena, const NullModel *model, Threshold extent,
                           const char **rule, Error *error) {
    bool is_fwe = extent.kind == THRESHOLD_FWE;
    if (!is_fwe && extent.kind != THRESHOLD_FDR) {
        const char *unit = model->extent_unit;
        *rule = extent.value > (unit ? 0 : 1)
                    ? text_format(arena, "at least %.0f %s", extent.value, unit ? unit : "voxels")
                    : "";
        return true;
    }
    if (!model->field) return fail_without_field(is_fwe ? "--extent fwe" : "--extent fdr", error);
    if (!model->is_whole)
        return fail(error,
                    "is already thresholded, so its clusters cannot be tested; give the whole map");
    *rule = text_format(arena, "cluster %s < %g", is_fwe ? "FWE p" : "FDR q", extent.value);
    return true;
}
