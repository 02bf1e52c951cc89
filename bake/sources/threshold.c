#include "bake/sources/threshold.h"

#include <float.h>

#include "bake/sources/feat_folder.h"
#include "bake/stages/maps/tail_table.h"

static const double UNCORRECTED_P = 0.001, CORRECTED_P = 0.05, USUAL_BRAIN_MM3 = 1.5e6;

/* One map while its threshold is being chosen. */
typedef struct {
    Arena *arena;
    const ThresholdTask *task;
    const Meaning *meaning;
    MapValues source, levels; /* the levels have both signs, and their infinities */
    double brain_mm3;
    EarlierCut earlier;
    Thresholded *result;
    MapInfo *info;
} Choice;

static void set_both(MapInfo *info, float threshold, const char *rule) {
    info->threshold = info->negative_threshold = threshold;
    info->threshold_rule = rule;
}

/* ---- Tests ---- */

static void make_model(Choice *choice) {
    const Meaning *meaning = choice->meaning;
    NullModel *model = &choice->result->model;
    *model = (NullModel){meaning->kind, meaning->correction,
                         .is_parcelled = choice->task->clues.is_parcelled,
                         .extent_unit = sites_extent_unit(choice->source.sites)};
    for (size_t index = 0, count = grid_count(&choice->source.volume.grid); index < count; index++)
        model->tested_voxels += fabsf(choice->source.volume.values[index]) > 0;
    if (!meaning_has_distribution(meaning)) return;
    model->distribution = (Distribution){meaning->kind == MAP_T   ? DISTRIBUTION_T
                                         : meaning->kind == MAP_F ? DISTRIBUTION_F
                                                                  : DISTRIBUTION_Z,
                                         {meaning->degrees[0], meaning->degrees[1]}};
    if (meaning->kind != MAP_Z) tail_table_make(choice->arena, &model->distribution);
    if (!meaning->model) return;
    const double *resels = meaning->model->resels, *fwhm = meaning->model->fwhm_voxels;
    RandomField field = {model->distribution,
                         {resels[0], resels[1], resels[2], resels[3]},
                         fwhm[0] * fwhm[1] * fwhm[2],
                         meaning->model->search_voxels};
    model->field = arena_copy(choice->arena, &field, 1, sizeof field);
    model->tested_voxels = (size_t)field.search_voxels;
}

/* A test that needs SPM.mat is refused with the reason why there is none. */
static bool check_smoothness(const Choice *choice, const char *asked, Error *error) {
    const Meaning *meaning = choice->meaning;
    if (choice->source.sites && !map_kind_holds_p(meaning->kind))
        return fail(error,
                    "%s is found only for volumes; give the corrected p values that your "
                    "analysis wrote, or --threshold fdr",
                    asked);
    return meaning->model || !meaning->model_fault ||
           fail(
               error,
               "%s needs its analysis's smoothness, but %s; put it beside the SPM.mat that made it",
               asked, meaning->model_fault);
}

static bool apply_test(Choice *choice, Threshold test, Error *error) {
    const Meaning *meaning = choice->meaning;
    const Volume *levels = &choice->levels.volume;
    Heights *heights = &choice->result->heights;
    if (test.kind == THRESHOLD_FWE && !check_smoothness(choice, "--threshold fwe", error))
        return false;
    if (test.kind != THRESHOLD_FWE && (meaning->kind == MAP_T || meaning->kind == MAP_F) &&
        !meaning_has_distribution(meaning))
        return fail(error, "its header gives no degrees of freedom, so it has no p values; give "
                           "--df, or give --threshold a plain number");
    if (!threshold_test(choice->arena, &choice->result->model, test, levels->values,
                        grid_count(&levels->grid), heights, error))
        return false;
    set_both(choice->info, heights->cutoffs.positive, heights->rule);
    choice->info->negative_threshold = heights->cutoffs.negative;
    choice->info->basis = heights->basis;
    choice->info->is_per_tail = heights->is_per_sign && !meaning->has_one_tail;
    return true;
}

/* For a map that has p values. */
static void apply_p(Choice *choice, double p) {
    apply_test(choice, (Threshold){THRESHOLD_P, p}, &(Error){0});
}

/* ---- Maps that keep every voxel ---- */

static bool is_flat(MapKind kind) {
    return kind == MAP_MASK || kind == MAP_LABELS;
}

static EarlierCut find_earlier_cut(const Choice *choice) {
    const Meaning *meaning = choice->meaning;
    const MapValues *levels = &choice->levels;
    bool has_all = meaning->model && (double)levels->count == meaning->model->search_voxels;
    if (!levels->count || has_all || is_flat(meaning->kind) || meaning->unit ||
        choice->info->site_kind == SITES_REGIONS)
        return (EarlierCut){0};
    if (map_kind_holds_p(meaning->kind)) {
        bool is_cut =
            levels->sizes[0] >= null_model_level(&choice->result->model, 2 * CORRECTED_P) &&
            !map_values_fill_brain(levels, choice->brain_mm3);
        return (EarlierCut){is_cut ? levels->sizes[0] : 0};
    }
    /* Under these a statistic's p is over 0.1, and its small values were only tidied away. */
    float least_cut = meaning->kind == MAP_T || meaning->kind == MAP_Z ? 1.25f
                      : meaning->kind == MAP_F                         ? 1.5f
                                                                       : 0;
    CutEvidence evidence = {choice->brain_mm3, least_cut, meaning->kind == MAP_F};
    evidence.told = meaning->saved.is_filtered      ? CUT_CERTAIN
                    : meaning->is_named_thresholded ? CUT_HINTED
                                                    : CUT_UNTOLD;
    return map_values_earlier_cut(levels, evidence);
}

/* A flat map gets half its weakest value, where its drawn copy crosses the faces of its voxels. */
static void keep_from(Choice *choice, float least, const char *rule, ThresholdBasis basis) {
    float share = is_flat(choice->meaning->kind) ? 0.5f : 1;
    float positive = share * map_values_weakest(&choice->levels.volume, 1, least);
    float negative = share * map_values_weakest(&choice->levels.volume, -1, least);
    choice->info->threshold = positive > 0 ? positive : negative;
    choice->info->negative_threshold = negative > 0 ? negative : positive;
    choice->info->threshold_rule = rule;
    choice->info->basis = basis;
    choice->result->keeps_all = true;
}

/* SPM's own words for what it saved, or NULL. */
static const char *saved_rule(const Choice *choice) {
    const Meaning *meaning = choice->meaning;
    if (!meaning->saved.is_filtered || meaning->saved.height <= 0) return NULL;
    TextBuilder rule = {.arena = choice->arena};
    text_append(&rule, "already thresholded at ");
    if (is_flat(meaning->kind) && meaning->saved.statistic)
        text_append(&rule, "%c = ", meaning->saved.statistic);
    text_append(&rule, "%g", meaning->saved.height);
    if (meaning->saved.extent > 1) text_append(&rule, " and %g voxels", meaning->saved.extent);
    return rule.text;
}

static void keep_earlier_cut(Choice *choice) {
    MapInfo *info = choice->info;
    float cut = choice->earlier.size;
    keep_from(choice, cut, "already thresholded", BASIS_EARLIER_CUT);
    choice->result->has_dust = choice->levels.sizes[0] < cut;
    choice->result->keeps_all = !choice->result->has_dust;
    if (saved_rule(choice))
        info->threshold_rule = saved_rule(choice);
    else if (choice->earlier.is_resliced)
        info->threshold_rule = "already thresholded, then resliced";
    else if (max_float(info->threshold, info->negative_threshold) < 1.05f * cut)
        info->threshold_rule =
            text_format(choice->arena, "already thresholded at %s%.4g",
                        info->kind == MAP_P ? "p = " : "", map_info_value(info, cut));
}

/* ---- Choosing ---- */

static double default_p(const Meaning *meaning) {
    if (meaning->kind == MAP_ONE_MINUS_P) return CORRECTED_P;
    if (meaning->kind == MAP_LOG_P && meaning->correction != CORRECTION_NONE) return CORRECTED_P;
    return meaning->kind == MAP_P && meaning->correction >= CORRECTION_SOME ? CORRECTED_P
                                                                            : UNCORRECTED_P;
}

static void keep_strongest(Choice *choice) {
    SCRATCH(scratch);
    const MapValues *levels = &choice->levels;
    MapValues counted = *levels;
    if (choice->info->signs != MAP_SIGNS_BOTH) {
        Volume one_sign = map_info_levels(&scratch, choice->info, &choice->source.volume);
        counted = map_values_survey(&scratch, &one_sign);
    }
    set_both(choice->info, map_values_quantile(counted.count ? &counted : levels, 0.95),
             "strongest 5%");
    MapKind kind = choice->meaning->kind;
    if (kind == MAP_EFFECT) return;
    log_assumed(choice->task->log, "%s: %s", choice->task->role,
                kind == MAP_UNKNOWN
                    ? "nothing says what its values mean; give --kind, and --df for T or F"
                    : "it has no p values without its degrees of freedom; give --df");
}

/* A measure or an effect on the cortex is not a test, and a threshold would only hide some of it.
 */
static bool needs_no_threshold(const Choice *choice) {
    MapKind kind = choice->meaning->kind;
    return choice->source.sites && (kind == MAP_UNKNOWN || kind == MAP_EFFECT) &&
           choice->levels.count && choice->earlier.size == 0;
}

/* The few extreme vertices of a measure would leave all the others in one colour. */
static void keep_all(Choice *choice) {
    MapInfo *info = choice->info;
    const Sites *sites = choice->source.sites;
    const InputOptions *options = choice->task->clues.options;
    info->has_span = needs_no_threshold(choice) && info->signs == MAP_SIGNS_BOTH &&
                     (options->threshold.kind == THRESHOLD_DEFAULT || options->extent.value == 0);
    keep_from(choice, 0, sites ? "no threshold" : "every voxel", BASIS_OTHER);
    bool is_sparse = !map_values_fill_brain(&choice->levels, choice->brain_mm3);
    if (info->has_span)
        map_values_span(&choice->levels.volume,
                        info->site_kind == SITES_REGIONS || is_sparse ? 0 : 0.02, info->span);
}

static void choose_default(Choice *choice) {
    const Meaning *meaning = choice->meaning;
    const MapValues *levels = &choice->levels;
    bool is_unknown = meaning->kind == MAP_UNKNOWN;
    bool is_count = is_unknown && map_values_are_counts(levels) &&
                    !map_values_fill_brain(levels, choice->brain_mm3);
    if (is_flat(meaning->kind)) {
        keep_from(choice, 0,
                  saved_rule(choice)          ? saved_rule(choice)
                  : meaning->kind == MAP_MASK ? "a mask"
                                              : "numbered regions",
                  saved_rule(choice) ? BASIS_EARLIER_CUT : BASIS_OTHER);
    } else if (is_count || needs_no_threshold(choice)) {
        keep_all(choice);
    } else if (choice->earlier.size > 0) {
        keep_earlier_cut(choice);
    } else if (meaning_has_distribution(meaning) || map_kind_holds_p(meaning->kind)) {
        apply_p(choice, default_p(meaning));
    } else if (!levels->count) {
        set_both(choice->info, 0, "no values");
    } else if (!choice->task->analysis && is_unknown && levels->lowest == 0) {
        /* Scans, over their faint background. */
        set_both(choice->info, levels->highest / 4, "a quarter of the peak");
    } else {
        keep_strongest(choice);
    }
}

/* A plain number is in the map's own values. */
static bool apply_value(Choice *choice, double value, Error *error) {
    if (choice->meaning->kind != MAP_P) {
        set_both(choice->info, (float)value, "");
        return true;
    }
    if (value <= 0 || value > 1)
        return fail(error, "holds p values, and %g is none; give --threshold the largest p to keep",
                    value);
    apply_p(choice, value);
    return true;
}

/* A map in which nothing passed is all 0, and still has FEAT's height. */
static void keep_feats_cut(Choice *choice, const FeatResult *feat) {
    float weakest = map_values_weakest(&choice->levels.volume, 1, 0), height = (float)feat->z;
    keep_from(choice, 0, feat->rule, BASIS_EARLIER_CUT);
    if (height > 0 && (weakest == 0 || height <= weakest))
        set_both(choice->info, height, feat->rule);
    choice->result->model.is_whole = false;
}

static bool apply_asked(Choice *choice, Threshold asked, Error *error) {
    const FeatResult *feat = choice->task->clues.options->feat;
    if (feat) {
        keep_feats_cut(choice, feat);
        return true;
    }
    switch (asked.kind) {
    case THRESHOLD_DEFAULT: choose_default(choice); return true;
    case THRESHOLD_NONE: keep_all(choice); return true;
    default: break;
    }
    bool is_value = asked.kind == THRESHOLD_VALUE;
    if (!(is_value ? apply_value(choice, asked.value, error) : apply_test(choice, asked, error)))
        return false;
    /* A plain number may reach into the blur of a resliced map. */
    bool reaches_voxels =
        is_value && choice->levels.count && choice->levels.sizes[0] < choice->earlier.size;
    if (choice->info->threshold < 0.98f * choice->earlier.size && !reaches_voxels) {
        log_warning(choice->task->log,
                    "%s is already thresholded more strictly than %s, so its own "
                    "cut stands",
                    choice->task->role,
                    is_value ? text_format(choice->arena, "%g", asked.value)
                             : choice->info->threshold_rule);
        choice->info->is_per_tail = false;
        choice->result->heights = (Heights){0};
        keep_earlier_cut(choice);
    }
    return true;
}

static bool apply_extent(Choice *choice, Threshold extent, Error *error) {
    return (extent.kind < THRESHOLD_FDR ||
            check_smoothness(choice, extent.kind == THRESHOLD_FWE ? "--extent fwe" : "--extent fdr",
                             error)) &&
           threshold_extent_rule(choice->arena, &choice->result->model, extent,
                                 &choice->info->extent_rule, error);
}

/* ---- Levels ---- */

static MapInfo info_of_meaning(const Meaning *meaning, const InputOptions *options) {
    static const char *const statistics[MAP_KIND_COUNT] = {[MAP_T] = "T",
                                                           [MAP_F] = "F",
                                                           [MAP_Z] = "Z",
                                                           [MAP_P] = "-log10 p",
                                                           [MAP_ONE_MINUS_P] = "1-p",
                                                           [MAP_LOG_P] = "-log10 p",
                                                           [MAP_EFFECT] = "effect"};
    const char *statistic = statistics[meaning->kind];
    MapInfo info = {.kind = meaning->kind,
                    .statistic = statistic       ? statistic
                                 : meaning->unit ? meaning->unit
                                                 : "",
                    .extent_rule = ""};
    if (options->signs != SIGNS_ASKED_AUTO)
        info.signs = (MapSigns)(options->signs - SIGNS_ASKED_BOTH);
    else if (meaning->has_one_tail && !meaning->is_signed_f)
        info.signs = MAP_SIGNS_POSITIVE;
    info.degrees[0] = meaning->degrees[0];
    info.degrees[1] = meaning->degrees[1];
    return info;
}

/* A table rounds a small p to 0, and has no mask whose outside that could be. */
static void restore_zero_p(const MapValues *p, float *levels) {
    for (uint32_t site = 0; p->sites->kind == SITES_REGIONS && site < p->sites->count; site++)
        if (p->volume.values[site] == 0) levels[site] = INFINITY;
}

static MapValues survey_levels(Arena *arena, const MapValues *source, MapKind kind) {
    if (kind != MAP_P) return *source;
    Volume levels = map_info_levels(arena, &(MapInfo){.kind = kind}, &source->volume);
    if (source->sites)
        restore_zero_p(source, (float *)levels.values);
    else
        map_values_restore_underflow(&source->volume, (float *)levels.values);
    MapValues surveyed = map_values_survey(arena, &levels);
    surveyed.sites = source->sites;
    return surveyed;
}

/* An infinite value is the strongest of its sign, and is active whatever the threshold. */
static float level_of_infinity(float strongest, float threshold) {
    float level = max_float(strongest, threshold > strongest ? 1.25f * threshold : 0);
    return level > 0 ? nextafterf(min_float(level, FLT_MAX), FLT_MAX) : 1;
}

static const float *final_levels(const Choice *choice) {
    const MapInfo *info = choice->info;
    size_t count = grid_count(&choice->levels.volume.grid), infinite = 0;
    float *levels = arena_copy(choice->arena, choice->levels.volume.values, count, sizeof(float));
    for (size_t index = 0; index < count; index++) {
        float *level = &levels[index];
        if (!map_info_counts(info, *level)) *level = 0;
        if (!isinf(*level)) continue;
        infinite++;
        *level = *level > 0 ? level_of_infinity(info->highest, info->threshold)
                            : -level_of_infinity(-info->lowest, info->negative_threshold);
    }
    if (infinite)
        log_assumed(choice->task->log, "%s: %zu %s are %s, and count as its strongest",
                    choice->task->role, infinite, choice->source.sites ? "values" : "voxels",
                    info->kind == MAP_P ? "0 amid tiny p" : "infinite");
    return levels;
}

static void measure_for_drawing(const Choice *choice) {
    MapInfo *info = choice->info;
    const Volume *levels = &choice->levels.volume;
    if (info->kind == MAP_LABELS) {
        info->top = info->highest;
    } else {
        info->top = map_values_top(levels, 1, info->threshold);
        info->negative_top = map_values_top(levels, -1, info->negative_threshold);
    }
    Volume shown = {levels->grid, choice->result->levels};
    if (info->top < info->threshold) /* only infinities can be active */
        info->top = max_float(info->top, map_values_weakest(&shown, 1, info->threshold));
    if (info->negative_top < info->negative_threshold)
        info->negative_top =
            max_float(info->negative_top, map_values_weakest(&shown, -1, info->negative_threshold));
    if (!choice->source.sites) info->depth_mm = map_values_depth_mm(&shown, map_info_cutoffs(info));
}

static double volume_mm3(const BrainExtent *brain) {
    size_t cells = 0;
    for (size_t cell = 0; brain->inside.values && cell < grid_count(&brain->inside.grid); cell++)
        cells += brain->inside.values[cell] != 0;
    if (!cells) return USUAL_BRAIN_MM3;
    return (double)cells * grid_voxel_mm3(&brain->inside.grid) * (brain->is_one_hemisphere ? 2 : 1);
}

static void log_meaning(const Choice *choice) {
    const ThresholdTask *task = choice->task;
    const Meaning *meaning = choice->meaning;
    if (meaning->source)
        log_assumed(task->log, "%s holds %s%s, by %s; if not, bake it with --kind", task->role,
                    map_kind_title(meaning->kind),
                    meaning->kind == MAP_Z && meaning->has_one_tail ? " of an F test" : "",
                    meaning->source);
    if (meaning->doubt) log_warning(task->log, "%s %s", task->role, meaning->doubt);
}

bool threshold_choose(Arena *arena, const ThresholdTask *task, Thresholded *result, Error *error) {
    SCRATCH(scratch);
    *result = (Thresholded){0};
    Choice choice = {arena, task, &result->meaning, .result = result, .info = &result->info};
    MeaningClues clues = task->clues;
    choice.source = map_values_survey(&scratch, &clues.image->volume);
    choice.source.sites = clues.sites;
    clues.values = &choice.source;
    choice.brain_mm3 = task->given_sites; /* a site passes for a voxel of 1 mm */
    if (!clues.sites) choice.brain_mm3 = volume_mm3(task->brain);
    if (!meaning_find(arena, &clues, &result->meaning, error))
        return fail_within(error, "%s", clues.path);
    log_meaning(&choice);
    if (task->analysis) analysis_describe(task->analysis, &clues, task->role, &result->meaning);

    result->info = info_of_meaning(&result->meaning, clues.options);
    if (clues.sites) result->info.site_kind = clues.sites->kind;
    choice.levels = survey_levels(&scratch, &choice.source, result->meaning.kind);
    result->info.lowest = choice.levels.lowest;
    result->info.highest = choice.levels.highest;
    make_model(&choice);
    choice.earlier = find_earlier_cut(&choice);
    result->model.is_whole = choice.earlier.size == 0;
    if (!apply_asked(&choice, clues.options->threshold, error) ||
        (task->analysis && !result->info.has_span &&
         !apply_extent(&choice, clues.options->extent, error)))
        return fail_within(error, "%s", clues.path);
    if (!result->heights.rule) result->heights = heights_of(map_info_cutoffs(&result->info));
    result->levels = final_levels(&choice);
    measure_for_drawing(&choice);
    return true;
}

char *threshold_describe(Arena *arena, const MapInfo *info) {
    if (info->has_span) return text_format(arena, "any value (%s)", info->threshold_rule);
    const char *name = *info->statistic ? info->statistic : "value";
    bool has_positive = info->signs != MAP_SIGNS_NEGATIVE;
    bool is_tested =
        info->lowest < 0 && (info->is_per_tail || -info->lowest >= info->negative_threshold);
    bool has_negative = !has_positive || (info->signs == MAP_SIGNS_BOTH && is_tested);
    TextBuilder text = {.arena = arena};
    text_append(&text, "%s", name);
    if (has_positive) text_append(&text, " >= %.4g", info->threshold);
    if (has_negative)
        text_append(&text, "%s <= -%.4g", has_positive ? " or" : "", info->negative_threshold);
    const char *rule = map_info_rule(arena, info, has_positive && has_negative);
    if (*rule) text_append(&text, " (%s)", rule);
    return text.text;
}
