#include "bake/sources/analysis.h"

#include <nifti1.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/file.h"

/* spmT_0001, but not what people derive from it, such as spmT_0001_thresh. */
static bool is_map_stem(const char *stem) {
    if (strncasecmp(stem, "spmT_", 5) != 0 && strncasecmp(stem, "spmF_", 5) != 0) return false;
    return stem[5] && stem[5 + strspn(stem + 5, "0123456789")] == '\0';
}

/* One map may lie there as several files. In byte order, .hdr and .img come before .nii, and that
 * before .nii.gz; a .nii is preferred, as SPM has written since 2014. */
static void add_map(Arena *arena, const char *path, TextList *paths) {
    const char **last = paths->count ? &paths->items[paths->count - 1] : NULL;
    if (!last || !text_equal(image_stem(arena, *last), image_stem(arena, path)))
        list_push(arena, paths, path);
    else if (text_ends_with(path, ".nii"))
        *last = path;
}

bool analysis_list_maps(Arena *arena, const char *folder, TextList *paths, Error *error) {
    TextList names;
    if (path_is_file(folder))
        return fail(error, "%s: is a file; give --spm the analysis's folder, or use --map", folder);
    if (!folder_list(arena, folder, &names, error)) return false;
    *paths = (TextList){0};
    for (size_t i = 0; i < names.count; i++)
        if (image_has_extension(names.items[i]) && is_map_stem(image_stem(arena, names.items[i])))
            add_map(arena, path_join(arena, folder, names.items[i]), paths);
    return paths->count ||
           fail(error,
                "%s: has no spmT_NNNN or spmF_NNNN image; define a contrast in SPM, or use --map",
                folder);
}

static bool is_degree(double number) {
    return isfinite(number) && number > 0;
}

/* "SPM{T_[98.0]} - contrast 1: name", "SPM{F_[2.0,98.0]} ..." or "SPM{T}-filtered: ...". */
static Statistic statistic_of_description(Arena *arena, const char *description) {
    Statistic statistic = {.contrast = ""};
    const char *mark = strcasestr(description, "SPM{");
    if (!mark) return statistic;
    mark += strlen("SPM{");
    statistic.kind = *mark == 'T'   ? STATISTIC_T
                     : *mark == 'F' ? STATISTIC_F
                     : *mark == 'Z' ? STATISTIC_Z
                                    : STATISTIC_UNKNOWN;
    if (statistic.kind != STATISTIC_UNKNOWN && text_starts_with(mark + 1, "_[")) {
        char *end;
        statistic.degrees[0] = strtod(mark + 3, &end);
        if (*end == ',') statistic.degrees[1] = strtod(end + 1, &end);
        if (*end != ']') statistic.degrees[0] = 0;
    }
    const char *contrast = strstr(mark, "contrast "),
               *colon = contrast ? strchr(contrast, ':') : NULL;
    if (colon) statistic.contrast = text_trim(text_format(arena, "%s", colon + 1));
    return statistic;
}

static StatisticKind kind_of_intent(int intent) {
    switch (intent) {
    case NIFTI_INTENT_TTEST: return STATISTIC_T;
    case NIFTI_INTENT_FTEST: return STATISTIC_F;
    case NIFTI_INTENT_ZSCORE: return STATISTIC_Z;
    default: return STATISTIC_UNKNOWN;
    }
}

Statistic analysis_statistic(Arena *arena, const Image *image) {
    Statistic statistic = statistic_of_description(arena, image->description);
    if (statistic.kind == STATISTIC_UNKNOWN) statistic.kind = kind_of_intent(image->intent);
    if (!statistic.degrees[0] && statistic.kind == kind_of_intent(image->intent))
        memcpy(statistic.degrees, image->intent_parameters, sizeof statistic.degrees);

    bool is_known = is_degree(statistic.degrees[0]) &&
                    (statistic.kind == STATISTIC_T ||
                     (statistic.kind == STATISTIC_F && is_degree(statistic.degrees[1])));
    if (!is_known) statistic.degrees[0] = 0;
    if (!is_known || statistic.kind != STATISTIC_F) statistic.degrees[1] = 0;
    return statistic;
}
