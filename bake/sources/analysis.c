#include "bake/sources/analysis.h"

#include <string.h>
#include <strings.h>

#include "common/file.h"

static const char *stem_of(Arena *arena, const char *path) {
    return path_without_extension(arena, image_stem(arena, path), ".gii");
}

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
        if ((image_has_extension(names.items[i]) || path_has_extension(names.items[i], ".gii")) &&
            is_map_stem(stem_of(arena, names.items[i])))
            add_map(arena, path_join(arena, folder, names.items[i]), paths);
    return paths->count ||
           fail(error,
                "%s: has no spmT_NNNN or spmF_NNNN image; define a contrast in SPM, or use --map",
                folder);
}

/* ---- SPM.mat ---- */

const char *analysis_find_model(Arena *arena, const char *map_path) {
    const char *path = path_join(arena, path_folder(arena, map_path), "SPM.mat");
    return path_is_file(path) ? path : NULL;
}

static void read_model(Analysis *analysis, const char *map_path, const char *role) {
    const char *path = analysis_find_model(analysis->arena, map_path);
    SpmModel *model = arena_new(analysis->arena, SpmModel);
    Error error;
    analysis->is_tried = true;
    if (path) log_input(analysis->log, text_format(analysis->arena, "%s SPM.mat", role), path);
    if (path && spm_mat_read(analysis->arena, path, model, &error)) {
        analysis->model = model;
        return;
    }
    analysis->fault = path ? text_format(analysis->arena, "the SPM.mat beside it %s", error.message)
                           : "no SPM.mat lies beside it";
    if (path || analysis->is_expected)
        log_warning(analysis->log, "%s has no corrected p values, since %s", role, analysis->fault);
}

/* By the number in the map's header, which outlasts a change of its name; else by its name. */
static const SpmContrast *find_contrast(const SpmModel *model, const char *stem, long number) {
    SCRATCH(scratch);
    if (number >= 1)
        return (size_t)number <= model->contrast_count ? &model->contrasts[number - 1] : NULL;
    for (size_t i = 0; i < model->contrast_count; i++)
        if (strcasecmp(stem_of(&scratch, model->contrasts[i].map_name), stem) == 0)
            return &model->contrasts[i];
    return NULL;
}

/* NULL if the model fits. A header has the degrees of freedom to one decimal. */
static const char *find_mismatch(const SpmModel *model, const SpmContrast *contrast,
                                 const MeaningClues *clues, const Meaning *meaning) {
    const double rounding = 0.051;
    bool is_f = meaning->kind == MAP_F;
    const double *degrees = meaning->degrees;
    if (clues->sites ? model->vertex_count != clues->file_vertices
                     : !grid_is_same(&model->grid, &clues->image->volume.grid))
        return "is for another grid";
    if (contrast && contrast->statistic != (is_f ? 'F' : 'T'))
        return "has another kind of contrast in its place";
    double numerator = contrast && contrast->degrees > 0 ? contrast->degrees : degrees[0];
    if (degrees[0] > 0 && (fabs(degrees[is_f] - model->error_degrees) > rounding ||
                           (is_f && fabs(degrees[0] - numerator) > rounding)))
        return "has other degrees of freedom";
    if ((!contrast && degrees[0] == 0) || (is_f && numerator == 0))
        return "does not list its contrast";
    return !clues->sites && (double)clues->values->count > model->search_voxels
               ? "is for a smaller search volume"
               : NULL;
}

void analysis_describe(Analysis *analysis, const MeaningClues *clues, const char *role,
                       Meaning *meaning) {
    SCRATCH(scratch);
    const char *stem = stem_of(&scratch, path_name(clues->path));
    if ((meaning->kind != MAP_T && meaning->kind != MAP_F) || meaning->saved.is_filtered ||
        !(meaning->contrast_number > 0 || is_map_stem(stem)))
        return;
    if (!analysis->is_tried) read_model(analysis, clues->path, role);
    const SpmModel *model = analysis->model;
    meaning->model_fault = analysis->fault;
    if (!model) return;

    const SpmContrast *contrast = find_contrast(model, stem, meaning->contrast_number);
    const char *mismatch = find_mismatch(model, contrast, clues, meaning);
    if (mismatch) {
        meaning->model_fault = text_format(analysis->arena, "the SPM.mat beside it %s", mismatch);
        log_warning(analysis->log, "%s has no corrected p values, since %s", role,
                    meaning->model_fault);
        return;
    }
    if (!clues->sites) meaning->model = model;
    meaning->degrees[meaning->kind == MAP_F] = model->error_degrees;
    if (!contrast) return;
    if (meaning->kind == MAP_F && contrast->degrees > 0) meaning->degrees[0] = contrast->degrees;
    if (text_starts_with(contrast->name, meaning->contrast)) /* a header cuts it short */
        meaning->contrast = contrast->name;
}
