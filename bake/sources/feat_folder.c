#include "bake/sources/feat_folder.h"

#include <string.h>

#include "common/text_file.h"
#include "formats/image/image.h"
#include "formats/transforms/flirt.h"
#include "formats/transforms/transform.h"

static const char *file_in(Arena *arena, const char *folder, const char *name) {
    const char *path = path_join(arena, folder, name);
    return path_is_file(path) ? path : NULL;
}

bool feat_folder_is_one(const char *folder) {
    SCRATCH(scratch);
    return path_is_folder(folder) &&
           (path_has_extension(path_last_name(&scratch, folder), ".feat .gfeat") ||
            file_in(&scratch, folder, "design.fsf"));
}

double feat_cluster_p(const FeatResult *result, size_t voxels) {
    for (size_t i = 0; i < result->clusters.count; i++)
        if (result->clusters.items[i].voxels == (double)voxels) return result->clusters.items[i].p;
    return NAN;
}

static const char *rule_of(Arena *arena, const FeatDesign *design) {
    static const char *const tests[] = {[FEAT_UNCORRECTED] = "uncorrected",
                                        [FEAT_VOXELS] = "voxel FWE",
                                        [FEAT_CLUSTERS] = "cluster FWE"};
    bool is_told =
        design->test != FEAT_UNTHRESHOLDED && design->test != FEAT_UNKNOWN && design->p > 0;
    TextBuilder rule = {.arena = arena};
    text_append(&rule, "already thresholded by FEAT");
    if (is_told) text_append(&rule, " at %s p < %g", tests[design->test], design->p);
    if (design->has_mask) text_append(&rule, " within a mask");
    if (design->masks_contrasts) text_append(&rule, ", with contrast masking");
    text_append(&rule, ", %d neighbours", FEAT_NEIGHBORS);
    return rule.text;
}

/* A group's table has only the second name. */
static bool read_result(Arena *arena, const char *folder, const char *stem,
                        const FeatDesign *design, FeatResult *result, Error *error) {
    const char *table = file_in(arena, folder, text_format(arena, "cluster_%s.txt", stem));
    if (!table) table = file_in(arena, folder, text_format(arena, "cluster_%s_std.txt", stem));
    *result = (FeatResult){rule_of(arena, design), design->test == FEAT_CLUSTERS ? design->z : NAN};
    return !table || design->test != FEAT_CLUSTERS ||
           feat_read_clusters(arena, table, &result->clusters, error);
}

/* The numbers that follow `stem` in the names of the images in a folder and its stats/. */
static TextList list_numbers(Arena *arena, const char *folder, const char *stem) {
    TextList numbers = {0};
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        const char *start = is_whole ? stem : text_format(arena, "thresh_%s", stem);
        TextList names = {0};
        folder_list(arena, is_whole ? path_join(arena, folder, "stats") : folder, &names,
                    &(Error){0});
        for (size_t i = 0; i < names.count; i++) {
            if (!text_starts_with(names.items[i], start) || !image_has_extension(names.items[i]))
                continue;
            const char *number = image_stem(arena, names.items[i]) + strlen(start);
            if (text_to_integer(number, &(long){0}) && !texts_contain(numbers, number))
                list_push(arena, &numbers, number);
        }
    }
    texts_sort_naturally(numbers);
    return numbers;
}

/* `lower` names the first-level contrast that a group's folder is about, or is NULL. */
static bool add_contrasts(Arena *arena, const char *folder, const char *lower, FeatFolder *feat,
                          Error *error) {
    const char *design = file_in(arena, folder, "design.fsf"),
               *con = file_in(arena, folder, "design.con");
    TextList names = {0};
    if ((design && !feat_read_design(arena, design, &feat->design, error)) ||
        (con && !feat_read_contrasts(arena, con, &names, error)))
        return false;
    for (int is_f = 0; is_f < 2; is_f++) {
        const char *kind = is_f ? "zfstat" : "zstat";
        TextList numbers = list_numbers(arena, folder, kind);
        for (size_t i = 0; i < numbers.count; i++) {
            const char *stem = text_format(arena, "%s%s", kind, numbers.items[i]);
            long number;
            text_to_integer(numbers.items[i], &number);
            const char *name = !is_f && number >= 1 && (size_t)number <= names.count
                                   ? names.items[number - 1]
                                   : "";
            if (!*name) name = text_format(arena, "%s %ld", is_f ? "F test" : "Contrast", number);
            FeatContrast contrast = {
                lower ? text_format(arena, "%s: %s", lower, name) : name,
                image_find(arena, path_join(arena, folder, "stats"), stem),
                image_find(arena, folder, text_format(arena, "thresh_%s", stem))};
            if (!read_result(arena, folder, stem, &feat->design, &contrast.result, error))
                return false;
            list_push(arena, &feat->contrasts, contrast);
        }
    }
    return true;
}

/* FEAT keeps the first-level contrast's name in design.lev. */
static const char *lower_contrast(Arena *arena, const char *folder, const char *otherwise) {
    char *text, *line;
    if (!text_file_read(arena, path_join(arena, folder, "design.lev"), &text, &(Error){0}))
        return otherwise;
    line = text_next_line(&text);
    return line && *(line = text_trim(line)) ? text_make_printable(line) : otherwise;
}

const char *feat_any_map(const FeatFolder *feat) {
    const FeatContrast *first = feat->contrasts.items;
    return first->whole ? first->whole : first->thresholded;
}

/* FEAT insists on a registration. For data that need none, people copy in an identity matrix, and
 * one of the run's own images as the "standard". That says nothing of the space. */
static bool is_placeholder(const char *matrix, const char *standard, const FeatFolder *feat) {
    Grid own, target;
    Transform transform;
    Error ignored; /* the bake meets it again, and reports it */
    if (!image_read_grid(feat_any_map(feat), &own, &ignored) ||
        !image_read_grid(standard, &target, &ignored) || !grid_is_same(&own, &target) ||
        !transform_read(matrix, &transform, &ignored))
        return false;
    own.world_from_voxel = affine_multiply(
        flirt_in_world(transform.target_from_source, &own, &target), own.world_from_voxel);
    return grid_is_same(&own, &target);
}

bool feat_folder_read(Arena *arena, const char *folder, FeatFolder *feat, Error *error) {
    TextList names;
    *feat = (FeatFolder){{.test = FEAT_UNKNOWN, .standard = ""}};
    if (!folder_list(arena, folder, &names, error) ||
        !add_contrasts(arena, folder, lower_contrast(arena, folder, NULL), feat, error))
        return false;
    texts_sort_naturally(names);
    for (size_t i = 0; i < names.count; i++) {
        const char *inner = path_join(arena, folder, names.items[i]);
        if (text_matches("cope*.feat", names.items[i]) &&
            !add_contrasts(arena, inner,
                           lower_contrast(arena, inner,
                                          path_without_extension(arena, names.items[i], ".feat")),
                           feat, error))
            return false;
    }
    if (!feat->contrasts.count)
        return fail(error,
                    "%s: has no thresh_zstat or stats/zstat maps; name a .feat or .gfeat folder "
                    "whose analysis has ended",
                    folder);
    if (feat->design.is_group) return true;
    const char *reg = path_join(arena, folder, "reg");
    feat->highres = image_find(arena, reg, "highres");
    if (feat->highres) feat->func_to_highres = file_in(arena, reg, "example_func2highres.mat");
    const char *standard = image_find(arena, reg, "standard"),
               *matrix = file_in(arena, reg, "example_func2standard.mat");
    if (!standard || (matrix && is_placeholder(matrix, standard, feat))) return true;
    feat->func_to_standard = matrix;
    if (feat->highres) feat->highres_to_standard = file_in(arena, reg, "highres2standard.mat");
    return true;
}
