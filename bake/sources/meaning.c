/* Programs copy a header from the image that they started with, and people rename files. So each
 * claim is held to the values, and one that they contradict gives way to the next. */
#include "bake/sources/meaning.h"

#include <ctype.h>
#include <nifti1.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "formats/bids.h"

/* Beyond this a T is a Z to seven digits, and the distributions' library loses its own. */
static const double MOST_DEGREES = 1e8;

/* ---- Headers ---- */

static MapKind kind_of_intent(int intent) {
    switch (intent) {
    case NIFTI_INTENT_TTEST: return MAP_T;
    case NIFTI_INTENT_FTEST: return MAP_F;
    case NIFTI_INTENT_ZSCORE: return MAP_Z;
    case NIFTI_INTENT_PVAL: return MAP_P;
    case NIFTI_INTENT_LOG10PVAL: return MAP_LOG_P;
    case NIFTI_INTENT_CORREL:
    case NIFTI_INTENT_ESTIMATE: return MAP_EFFECT;
    case NIFTI_INTENT_LABEL:
    case NIFTI_INTENT_NEURONAME: return MAP_LABELS;
    default: return MAP_UNKNOWN;
    }
}

static double number_after(const char *text, const char *mark) {
    const char *found = strstr(text, mark);
    double number = found ? strtod(found + strlen(mark), NULL) : 0;
    return isfinite(number) ? number : 0;
}

/* What follows "SPM{": "T_[98.0]} - contrast 1: name", "F_[2.0,98.0]} ..." or
 * "T}-filtered: u = 3.852, k = 120". */
static void read_spm_statistic(const char *text, Meaning *meaning) {
    meaning->kind = *text == 'T'   ? MAP_T
                    : *text == 'F' ? MAP_F
                    : *text == 'Z' ? MAP_Z
                                   : MAP_UNKNOWN;
    if (meaning->kind != MAP_UNKNOWN && text_starts_with(text + 1, "_[")) {
        char *end;
        meaning->degrees[0] = strtod(text + 3, &end);
        if (*end == ',') meaning->degrees[1] = strtod(end + 1, &end);
        if (*end != ']') meaning->degrees[0] = 0;
    }
    const char *filter = strstr(text, "}-filtered");
    if (!filter) return;
    meaning->saved.is_filtered = true;
    if (meaning->kind != MAP_UNKNOWN) meaning->saved.statistic = *text;
    meaning->saved.height = number_after(filter, "u = ");
    meaning->saved.extent = number_after(filter, "k = ");
}

static Meaning meaning_of_description(Arena *arena, const char *description) {
    Meaning meaning = {.contrast = ""};
    const char *mark = strcasestr(description, "SPM{");
    if (mark)
        read_spm_statistic(mark + strlen("SPM{"), &meaning);
    else if (number_after(description, "Contrast ") > 0 || strstr(description, "SPM contrast") ||
             strstr(description, "spm_spm:beta"))
        meaning.kind = MAP_EFFECT;
    else
        return meaning;
    const char *contrast = strcasestr(description, "contrast "),
               *colon = contrast ? strchr(contrast, ':') : NULL;
    if (mark && contrast)
        meaning.contrast_number = strtol(contrast + strlen("contrast "), NULL, 10);
    if (colon) meaning.contrast = text_trim(text_format(arena, "%s", colon + 1));
    return meaning;
}

static Meaning meaning_of_header(Arena *arena, const Image *image, const AfniVolume *afni) {
    Meaning meaning = meaning_of_description(arena, afni ? "" : image->description);
    bool is_own = afni && (afni->intent || image->frame_count > 1);
    MapKind kind = kind_of_intent(is_own ? afni->intent : image->intent);
    if (meaning.kind == MAP_UNKNOWN) meaning.kind = kind;
    if (meaning.degrees[0] == 0 && meaning.kind == kind)
        memcpy(meaning.degrees, is_own ? afni->parameters : image->intent_parameters,
               sizeof meaning.degrees);
    if (afni && *afni->label != '#') meaning.contrast = afni->label; /* "#0" is no label */
    meaning.source = "its header";
    return meaning;
}

/* ---- Names ---- */

/* In lower case, with "_" around each word. BIDS's free entities are left out, since a task may be
 * called anything. */
static const char *words_of(Arena *arena, const char *name) {
    TextBuilder words = {.arena = arena};
    TextList parts = text_split(arena, name, "_");
    text_append(&words, "_");
    for (size_t i = 0; i < parts.count; i++) {
        const char *part = parts.items[i];
        size_t key_length = strcspn(part, "-");
        if (part[key_length] && option_choice_index("sub|ses|task|acq|run|space|contrast",
                                                    text_copy(arena, part, key_length)) >= 0)
            continue;
        for (const char *c = part; *c; c++)
            text_append(&words, "%c",
                        isalnum((unsigned char)*c) ? tolower((unsigned char)*c) : '_');
        text_append(&words, "_");
    }
    return words.text;
}

static bool has_words(const char *words, const char *pattern) {
    regex_t compiled;
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_NOSUB) != 0) return false;
    bool is_found = regexec(&compiled, words, 0, NULL, 0) == 0;
    regfree(&compiled);
    return is_found;
}

#define PALM_P "_m?c?(fwe|fdr|unc)(para)?p_"
#define Z_OF_F "_z[fg]stat[0-9]*_"

/* A lone letter counts only as the whole name, in BIDS's "stat-t", or before a word like "map". But
 * a "pmap" is a probability and an "fmap" a field. */
#define LETTER(x)                                                                                  \
    "^_([lr]h_)?" x "_$|_stat_" x "_|_" x "(_map|_?stat|_?score|_?val|_?value)s?[0-9]*_"

/* The first that fits decides: FSL and PALM name a p map after its statistic, too. */
static const struct {
    const char *pattern;
    MapKind kind;
} NAMES[] = {
    {"_(cluster_(mask|index)|dseg|ocn|aseg|aparc)_", MAP_LABELS},
    {"_(neg|minus)?_?log(10)?_?p(val|value|fwe|fdr)?s?[0-9]*_|^_lp_(_|fwe|fdr)|^_([lr]h_)?f?sig_$|"
     "_(abs|pos|neg)_sig_(cluster|masked|voxel)_",
     MAP_LOG_P},
    {"_corrp_|_(vox|tfce)_p_[tf]stat|_(1|one)_?minus_?p|_1mp_|^_1_p_", MAP_ONE_MINUS_P},
    {PALM_P "|" LETTER("p") "|_p_?(fwe|fdr|unc|uncorrected|corrected|thresh|thresholded)_|"
                            "_(fwe|fdr|unc|uncorrected|corrected)_p_$|_q_?val(ue)?s?_|^_pobs_$",
     MAP_P},
    {"_(tfce|cluster[em])_z?[tfvg]stat|_rendered_|_varcope|_variance_", MAP_UNKNOWN},
    {LETTER("z") "|_zmaps?[0-9]*_|_z[tvr]stat[0-9]*_|_zscr_|" Z_OF_F, MAP_Z},
    {LETTER("t") "|_tmaps?[0-9]*_|_[a-z]?spmt_", MAP_T},
    {LETTER("f") "|_[a-z]?spmf_", MAP_F},
    {"^_[sw]*(con|beta)_([0-9]{4}_|$)|_(cope[0-9]*|coef|effect_size|stat_effect)_|"
     "^_(pe[0-9]+|gamma|ces|d_icv|cohens?_(s_)?d)_$",
     MAP_EFFECT},
};

static MapKind kind_of_words(const char *words) {
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (has_words(words, NAMES[i].pattern)) return NAMES[i].kind;
    return MAP_UNKNOWN;
}

/* CAT12's "logP_age_pFWE5_k0" holds uncorrected p values, where they passed that test. */
static Correction correction_of_words(const char *words) {
    if (has_words(words, "^_logp_.*_p(fwe|fdr)?[0-9].*_k[0-9]+_")) return CORRECTION_NONE;
    if (has_words(words, "_(p|logp|m?c?)fdr|_q_?val|^_(fdr_p|p_fdr)_$")) return CORRECTION_FDR;
    if (has_words(words, "_(p|logp|m?c?)fwe|_corrp_[tf]stat|_logp_max_|_sig_(cluster|voxel)_"))
        return CORRECTION_FWE;
    if (has_words(words, "_p?unc(p|parap|orr|orrected)?_|_p_[tf]stat|_f?sig_"))
        return CORRECTION_NONE;
    return has_words(words, "_(corrp|corrected)_") ? CORRECTION_SOME : CORRECTION_UNTOLD;
}

/* PALM writes p, 1 - p or -log10 p under one name. A p from permutations is never 0 and often 1,
 * so 1 - p is never 1. Failing that, most corrected p values are large. */
static void settle_palm_form(const MapValues *values, Meaning *meaning) {
    if (values->highest > 1) meaning->kind = MAP_LOG_P;
    if (!values->count || values->highest >= 1) return;
    bool is_reversed = meaning->correction != CORRECTION_NONE && values->highest > 0.5f &&
                       map_values_quantile(values, 0.5) < 0.5f;
    if (is_reversed) meaning->kind = MAP_ONE_MINUS_P;
    meaning->doubt = "has a name that PALM gives to p, 1-p and -log10 p alike, and its values "
                     "leave it open; give --kind if the choice is wrong";
}

/* ---- Values ---- */

static bool is_constant(const MapValues *values) {
    return values->count && values->sizes[0] == values->sizes[values->count - 1];
}

/* More than the ringing that reslicing leaves. */
static bool has_negatives(const MapValues *values) {
    return values->lowest < -0.15f * values->highest;
}

static bool is_possible(MapKind kind, const MapValues *values) {
    if (kind == MAP_P || kind == MAP_ONE_MINUS_P)
        return values->lowest >= -1 && values->highest <= 1;
    return kind != MAP_LABELS || (values->is_whole && values->lowest == 0);
}

/* Masks, cluster numbers and sums of masks keep the name and the intent of their statistic. A
 * header with degrees of freedom is harder to contradict. */
static bool is_believable(const Meaning *claim, const MapValues *values, bool are_regions) {
    if (claim->kind == MAP_UNKNOWN || !is_possible(claim->kind, values)) return false;
    if (claim->kind == MAP_LABELS) return true;
    if (are_regions || (values->is_whole && is_constant(values))) return false;
    return claim->degrees[0] > 0 ||
           !(map_values_are_counts(values) || (claim->kind == MAP_F && has_negatives(values)));
}

/* A name is the weakest claim. A "zmap" may hold Fisher's z of a correlation, and chance alone
 * takes a true Z above 2 somewhere in a thousand voxels. */
static bool fits_name(MapKind kind, const MapValues *values) {
    if (kind == MAP_P || kind == MAP_ONE_MINUS_P) return values->lowest == 0;
    return kind != MAP_Z || values->count < 1000 || values->sizes[values->count - 1] > 2;
}

/* ---- On vertices and regions ---- */

/* A difference in thickness has the name of one, but not its values. */
static void find_measure(const char *words, const MeaningClues *clues, Meaning *meaning) {
    static const struct {
        const char *pattern, *title, *unit;
    } measures[] = {{"_(thickness|thickavg|corrthickness)_", "Cortical thickness", "mm"},
                    {"_sulc_", "Sulcal depth"},
                    {"_(curv|curvature)_", "Curvature"},
                    {"myelinmap_", "Myelin"},
                    {"^_area_", "Surface area", "mm\u00b2"},
                    {"_volume_mm3_", "Volume", "mm\u00b3"}};
    const MapValues *values = clues->values;
    float median = values->count ? map_values_quantile(values, 0.5) : 0;
    bool is_thick = !has_negatives(values) && median > 1 && median < 5;
    for (size_t n = !is_thick; n < COUNT_OF(measures); n++) {
        if (!has_words(words, measures[n].pattern) || (measures[n].unit && has_negatives(values)))
            continue;
        bool is_mean = clues->sites->kind == SITES_REGIONS && strstr(meaning->contrast, "mean of");
        if (!is_mean) meaning->contrast = measures[n].title;
        meaning->unit = measures[n].unit;
        meaning->is_thickness = n == 0 && clues->sites->kind == SITES_VERTICES;
        return;
    }
}

/* Without its side and its format. Any "sig" is FreeSurfer's here. */
static const char *words_of_vertex_file(Arena *arena, const char *path) {
    TextList all = text_split(arena, words_of(arena, path_name(path)), "_"), kept = {0};
    for (size_t n = 0; n < all.count; n++)
        if (option_choice_index("lh|rh|l|r|hemi|func|shape|gii|dscalar|pscalar|nii|mgh|mgz|gz",
                                all.items[n]) < 0)
            list_push(arena, &kept, all.items[n]);
    const char *words = text_format(arena, "_%s_", texts_join(arena, kept, "_"));
    return text_ends_with(words, "_sig_") && kind_of_words(words) == MAP_UNKNOWN ? "_sig_" : words;
}

/* ---- Together ---- */

/* The name of a bucket or of a table cannot speak for each of its parts. A surface file's may. */
static const char *words_of_input(Arena *arena, const MeaningClues *clues) {
    const char *label = words_of(arena, clues->afni ? clues->afni->label : "");
    if (!clues->sites)
        return clues->afni && clues->image->frame_count > 1
                   ? label
                   : words_of(arena, image_stem(arena, path_name(clues->path)));
    if (clues->sites->kind == SITES_REGIONS || kind_of_words(label) != MAP_UNKNOWN) return label;
    const char *name = words_of_vertex_file(arena, clues->path);
    return kind_of_words(name) != MAP_UNKNOWN ? name : text_format(arena, "%s%s", name, label + 1);
}

static void choose_kind(const char *words, const MapValues *values, Meaning *meaning) {
    Meaning named = *meaning;
    named.kind = kind_of_words(words);
    named.source = "its name";
    named.degrees[0] = named.degrees[1] = 0;
    if (named.kind == MAP_P && has_words(words, PALM_P)) settle_palm_form(values, &named);

    /* FSL's 1 - p may carry the intent of a p, and a p the header of the statistic it came from. */
    bool are_regions = map_values_are_regions(values);
    bool has_name = is_believable(&named, values, are_regions) && fits_name(named.kind, values);
    bool name_leads = named.kind == MAP_ONE_MINUS_P || named.kind == MAP_LABELS ||
                      (named.kind == MAP_P && !map_kind_holds_p(meaning->kind));
    if (is_believable(meaning, values, are_regions) && !(has_name && name_leads)) return;
    if (has_name) {
        *meaning = named;
        return;
    }
    meaning->kind = is_constant(values) ? MAP_MASK : are_regions ? MAP_LABELS : MAP_UNKNOWN;
    meaning->source = meaning->kind == MAP_UNKNOWN ? NULL : "its values";
}

static bool take_kind(MapKind kind, const MapValues *values, Meaning *meaning, Error *error) {
    if (!is_possible(kind, values))
        return fail(error, "has values from %g to %g, but --kind %s needs %s; correct --kind",
                    values->lowest, values->highest, map_kind_word(kind),
                    kind == MAP_LABELS ? "whole numbers from 0 up" : "them between 0 and 1");
    if (kind != meaning->kind) meaning->degrees[0] = meaning->degrees[1] = 0;
    meaning->kind = kind;
    meaning->source = NULL;
    return true;
}

/* SPM prints a T's degrees of freedom as [1, 98]. */
static bool take_degrees(const double *given, Meaning *meaning, Error *error) {
    bool is_pair = given[1] > 0;
    if (meaning->kind == MAP_T && is_pair && given[0] != 1)
        return fail(error, "is a T map, which has one number of degrees of freedom; give --df as "
                           "one number, with a point before any decimals");
    if (meaning->kind == MAP_F && !is_pair)
        return fail(error, "is an F map, which has two numbers of degrees of freedom; give both, "
                           "as in --df 2,98");
    if (meaning->kind == MAP_UNKNOWN)
        meaning->doubt = "is not known to be T or F, so --df was ignored; give --kind too";
    meaning->degrees[0] = given[meaning->kind == MAP_T && is_pair];
    meaning->degrees[1] = given[1];
    return true;
}

static void tidy_degrees(Meaning *meaning) {
    double *degrees = meaning->degrees;
    bool is_known =
        degrees[0] > 0 && (meaning->kind == MAP_T || (meaning->kind == MAP_F && degrees[1] > 0));
    degrees[0] = is_known ? fmin(degrees[0], MOST_DEGREES) : 0;
    degrees[1] = is_known && meaning->kind == MAP_F ? fmin(degrees[1], MOST_DEGREES) : 0;
}

/* A BIDS sidecar fills in what the header leaves open. */
static void read_sidecar(const char *path, MapKind named, Meaning *meaning) {
    SCRATCH(scratch);
    const char *statistic = bids_metadata(&scratch, path, "Statistic"),
               *degrees = bids_metadata(&scratch, path, "DegreesOfFreedom");
    if (meaning->kind == MAP_UNKNOWN && named == MAP_UNKNOWN && statistic) {
        meaning->kind =
            kind_of_words(words_of(&scratch, text_format(&scratch, "stat-%s", statistic)));
        meaning->source = "its sidecar";
    }
    float given[2] = {0};
    if (degrees && meaning->degrees[0] == 0 &&
        (text_to_floats(degrees, given, 2) || text_to_floats(degrees, given, 1)))
        meaning->degrees[0] = given[0], meaning->degrees[1] = given[1];
}

bool meaning_find(Arena *arena, const MeaningClues *clues, Meaning *meaning, Error *error) {
    SCRATCH(scratch);
    const InputOptions *options = clues->options;
    *meaning = meaning_of_header(arena, clues->image, clues->afni);

    const char *words = words_of_input(&scratch, clues);
    read_sidecar(clues->path, kind_of_words(words), meaning);
    meaning->correction = correction_of_words(words);
    meaning->is_named_thresholded =
        has_words(words, "_thr(esh|esholded)?[0-9]*_") && !has_words(words, "_(un|no|non|not)_thr");

    if (options->kind == MAP_UNKNOWN)
        choose_kind(words, clues->values, meaning);
    else if (!take_kind(options->kind, clues->values, meaning, error))
        return false;
    if (options->degrees[0] > 0 && !take_degrees(options->degrees, meaning, error)) return false;
    tidy_degrees(meaning);
    if (clues->sites && meaning->kind == MAP_UNKNOWN) find_measure(words, clues, meaning);
    meaning->has_one_tail =
        meaning->kind == MAP_F || (meaning->kind == MAP_Z && has_words(words, Z_OF_F));
    meaning->is_signed_f = meaning->kind == MAP_F && has_negatives(clues->values);
    if (meaning->is_signed_f)
        meaning->doubt = "is an F map with negative values, which are taken as F with the sign of "
                         "its effect; give --kind or --signs if that is wrong";
    return true;
}

bool meaning_is_statistic(const AfniVolume *volume) {
    SCRATCH(scratch);
    MapKind kind = kind_of_words(words_of(&scratch, volume->label));
    return volume->intent != 0 || kind == MAP_T || kind == MAP_F || kind == MAP_Z;
}

bool meaning_has_distribution(const Meaning *meaning) {
    return meaning->kind == MAP_Z || meaning->degrees[0] > 0;
}
