#include "formats/feat.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "formats/limits.h"

static const TextLimit LIMIT = {LIMIT_SIDECAR_BYTES, "check that the folder is FEAT's"};

static double number_or_nan(const char *text) {
    double number;
    return text_to_number(text, &number) ? number : NAN;
}

/* Its lines are Tcl's: set fmri(z_thresh) 3.1. One with an empty value counts as absent. */
bool feat_read_design(Arena *arena, const char *path, FeatDesign *design, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read_within(&scratch, path, LIMIT, &text, error)) return false;
    *design = (FeatDesign){.test = FEAT_UNKNOWN, NAN, NAN, ""};
    for (char *line; (line = text_next_line(&text));) {
        SCRATCH(own);
        TextList words = text_split(&own, line, " \t\"");
        if (words.count < 3 || !text_equal(words.items[0], "set")) continue;
        const char *key = words.items[1], *last = words.items[words.count - 1];
        double number = number_or_nan(last);
        if (text_equal(key, "fmri(level)")) design->is_group = number > 1;
        if (text_equal(key, "fmri(regstandard_nonlinear_yn)")) design->has_warp = number == 1;
        if (text_equal(key, "fmri(threshmask)")) design->has_mask = true;
        if (text_equal(key, "fmri(conmask1_1)")) design->masks_contrasts = number == 1;
        if (text_equal(key, "fmri(z_thresh)")) design->z = number;
        if (text_equal(key, "fmri(prob_thresh)")) design->p = number;
        if (text_equal(key, "fmri(regstandard)"))
            design->standard = text_format(arena, "%s", path_name(last));
        if (text_equal(key, "fmri(thresh)") && number >= 0 && number < FEAT_UNKNOWN)
            design->test = (FeatTest)number;
    }
    return true;
}

bool feat_read_contrasts(Arena *arena, const char *path, TextList *names, Error *error) {
    SCRATCH(scratch);
    const char *key = "/ContrastName";
    char *text, *name;
    if (!text_file_read_within(&scratch, path, LIMIT, &text, error)) return false;
    *names = (TextList){0};
    for (char *line; (line = text_next_line(&text));) {
        long number = text_starts_with(line, key) ? strtol(line + strlen(key), &name, 10) : 0;
        if (number < 1 || (size_t)number > LIMIT_MAT_ELEMENTS) continue;
        while (names->count < (size_t)number) list_push(arena, names, "");
        TextList words = text_split(&scratch, name, "\"\t");
        names->items[number - 1] = text_make_printable(texts_join(arena, words, " "));
    }
    return true;
}

static double number_under(TextList headings, TextList cells, const char *heading) {
    for (size_t i = 0; i < headings.count && i < cells.count; i++)
        if (text_equal(headings.items[i], heading)) return number_or_nan(cells.items[i]);
    return NAN;
}

/* FEAT prints a p that is too small for single precision as 0, and its logarithm beside it. */
bool feat_read_clusters(Arena *arena, const char *path, FeatClusters *clusters, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read_within(&scratch, path, LIMIT, &text, error)) return false;
    const char *first = text_next_line(&text);
    TextList headings = text_split(&scratch, first ? first : "", "\t");
    *clusters = (FeatClusters){0};
    size_t number = 2;
    for (char *line; texts_contain(headings, "P") && (line = text_next_line(&text)); number++) {
        SCRATCH(own);
        TextList cells = text_split(&own, line, "\t");
        FeatCluster cluster = {number_under(headings, cells, "Voxels"),
                               number_under(headings, cells, "P")};
        if (!cells.count) continue;
        if (!(cluster.voxels >= 1 && cluster.p >= 0 && cluster.p <= 1))
            return fail(error,
                        "%s: line %zu: has no size or no p value; run FEAT's post-stats again",
                        path, number);
        double logarithm = number_under(headings, cells, "-log10(P)");
        if (cluster.p == 0 && logarithm > 0) cluster.p = pow(10, -logarithm);
        list_push(arena, clusters, cluster);
    }
    return true;
}
