/* Reads each bundle's checks, and finds the subjects that stand out.
 *
 * A value is an outlier if its modified z-score, which measures from the cohort's median in median
 * absolute deviations, is beyond 3.5 (Iglewicz and Hoaglin 1993). Unlike a mean and a standard
 * deviation, these are not dragged along by the bad subjects themselves. The deviation has a floor
 * here, since it is zero when half the cohort shares one value. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bake/batch/report.h"
#include "formats/bundle/provenance.h"

enum { FEWEST_TO_COMPARE = 3 };
static const double OUTLIER_SCORE = 3.5, DEVIATIONS_PER_MAD = 1.4826;

const Check checks[CHECK_COUNT] = {
    [CHECK_AGREEMENT] = {"surface_agreement", "Surface agreement",
                         "How much of the cortex between the surfaces the segmentation also calls "
                         "cortex. Low if they are shifted, swapped or from different runs.",
                         .is_share = true, .low_is_bad = true, .least_good = 0.6,
                         .least_spread = 0.015},
    [CHECK_OVERLAP] = {"map_overlap", "Map overlap",
                       "How much of the worst map's data lies in the brain. Low if it is "
                       "misplaced, in the wrong space, or another subject's.",
                       .is_share = true, .low_is_bad = true, .least_good = 0.5,
                       .least_spread = 0.025},
    [CHECK_DEFECTS] = {"mesh_defects", "Mesh defects",
                       "Open or doubled edges, pinched vertices and flipped faces. A finished "
                       "FreeSurfer surface has none.",
                       .high_is_bad = true, .least_spread = 0.1},
    [CHECK_VERTICES] = {"vertices", "Vertices",
                        "Of both hemispheres. Far fewer than the others' means that part of the "
                        "brain is lost; far more, that skull was taken for brain.",
                        .low_is_bad = true, .high_is_bad = true, .least_spread_share = 0.1},
    [CHECK_MNI_ERROR] = {"mni_error_mm", "Error in MNI space",
                         "How far the transform leaves the regions' centres from their standard "
                         "places. About 3 mm is usual; more misplaces every normalised map.",
                         .is_length = true, .high_is_bad = true, .least_spread = 0.7},
};

char *check_format(Arena *arena, CheckKind kind, double value) {
    if (checks[kind].is_length) return text_format(arena, "%.1f mm", value);
    return checks[kind].is_share ? text_format(arena, "%.1f%%", 100 * value)
                                 : text_format(arena, "%.0f", value);
}

/* ---- One bundle ---- */

static double number_at(Bundle *bundle, const char *group, const char *name) {
    double number;
    Error absent;
    return bundle_get_number(bundle, &number, &absent, "%s/%s", group, name) ? number : NAN;
}

static void add_to(double *total, double value) {
    *total = isnan(*total) ? value : *total + value;
}

static void read_checks(Bundle *bundle, double *value) {
    SCRATCH(scratch);
    value[CHECK_AGREEMENT] = number_at(bundle, "/labels", "surface_agreement");
    value[CHECK_MNI_ERROR] = number_at(bundle, "/space", "error_mm");
    for (size_t map = 0; map < bundle_count(bundle, "/maps"); map++)
        value[CHECK_OVERLAP] =
            fmin(value[CHECK_OVERLAP],
                 number_at(bundle, text_format(&scratch, "/maps/%zu", map), "brain_overlap"));
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const char *group = text_format(&scratch, "/cortex/%s", side_name(side));
        Array vertices;
        Error absent;
        if (!bundle_get_shape(bundle, &vertices, &absent, "%s/region", group)) continue;
        add_to(&value[CHECK_VERTICES], (double)vertices.rows);
        add_to(&value[CHECK_DEFECTS], number_at(bundle, group, "defect_count"));
    }
}

static Finding examine(Arena *arena, const Job *job) {
    Finding finding = {job, job->outcome == OUTCOME_FAILED ? GRADE_FAILED : GRADE_MISSING};
    for (int kind = 0; kind < CHECK_COUNT; kind++) finding.value[kind] = NAN;
    if (job->outcome <= OUTCOME_FAILED) {
        if (path_is_file(job->request.output))
            list_push(arena, &finding.warnings, "an earlier bundle still stands under this name");
        return finding;
    }
    SCRATCH(scratch);
    Bundle *bundle;
    Error error;
    if (!bundle_open(&scratch, job->request.output, &bundle, &error)) {
        list_push(arena, &finding.warnings, text_format(arena, "%s", error.message));
        return finding;
    }
    read_checks(bundle, finding.value);
    if (!provenance_get_lines(arena, bundle, 0, "warnings", &finding.warnings, &error))
        list_push(arena, &finding.warnings, text_format(arena, "%s", error.message));
    finding.grade = finding.warnings.count ? GRADE_WARNED : GRADE_GOOD;
    return finding;
}

/* ---- The cohort ---- */

static int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_of(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_numbers);
    return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : NAN;
}

/* Gives the cohort's median, and how far from it a value may lie. */
static double find_tolerance(const Findings *findings, CheckKind kind, double *median) {
    SCRATCH(scratch);
    double *values = arena_array(&scratch, double, findings->count);
    size_t count = 0;
    for (size_t i = 0; i < findings->count; i++)
        if (!isnan(findings->findings[i].value[kind]))
            values[count++] = findings->findings[i].value[kind];
    *median = median_of(values, count);
    if (count < FEWEST_TO_COMPARE) return INFINITY;
    for (size_t i = 0; i < count; i++) values[i] = fabs(values[i] - *median);
    double least = checks[kind].least_spread + checks[kind].least_spread_share * *median;
    return OUTLIER_SCORE * fmax(DEVIATIONS_PER_MAD * median_of(values, count), least);
}

static void mark_outliers(Arena *arena, Findings *findings, CheckKind kind) {
    const Check *check = &checks[kind];
    double tolerance = find_tolerance(findings, kind, &findings->median[kind]);
    double median = findings->median[kind];
    for (Finding *finding = findings->findings; finding < findings->findings + findings->count;
         finding++) {
        double value = finding->value[kind];
        bool is_apart = (check->low_is_bad && value < median - tolerance) ||
                        (check->high_is_bad && value > median + tolerance);
        if (!is_apart && !(value < check->least_good)) continue;
        finding->is_outlier[kind] = true;
        finding->grade = GRADE_OUTLIER;
        list_push(arena, &finding->outliers,
                  text_format(arena, "%s: %s, %s %s", check->title,
                              check_format(arena, kind, value),
                              is_apart ? "against a median of" : "which is under",
                              check_format(arena, kind, is_apart ? median : check->least_good)));
    }
}

static int compare_findings(const void *first, const void *second) {
    const Finding *a = first, *b = second;
    if (a->grade != b->grade) return (int)a->grade - (int)b->grade;
    size_t a_faults = a->outliers.count + a->warnings.count;
    size_t b_faults = b->outliers.count + b->warnings.count;
    if (a_faults != b_faults) return a_faults > b_faults ? -1 : 1;
    return strverscmp(a->job->name, b->job->name);
}

Findings findings_gather(Arena *arena, Jobs jobs) {
    Findings findings = {arena_array(arena, Finding, jobs.count), jobs.count};
    for (size_t i = 0; i < jobs.count; i++) findings.findings[i] = examine(arena, &jobs.items[i]);
    for (CheckKind kind = 0; kind < CHECK_COUNT; kind++) mark_outliers(arena, &findings, kind);
    qsort(findings.findings, findings.count, sizeof *findings.findings, compare_findings);
    return findings;
}
