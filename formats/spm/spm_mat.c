#include "formats/spm/spm_mat.h"

#include <string.h>

#include "common/cursor.h"
#include "formats/image/matlab.h"
#include "formats/limits.h"
#include "formats/spm/mat_fields.h"

typedef enum {
    FIELD_SIZE,
    FIELD_MATRIX,
    FIELD_RESELS,
    FIELD_FWHM,
    FIELD_VOXELS,
    FIELD_ERROR_DEGREES,
    FIELD_NAME, /* from here on, each contrast has one */
    FIELD_STATISTIC,
    FIELD_DEGREES,
    FIELD_MAP,
    FIELD_COUNT
} Field;

static const char *const PATHS[FIELD_COUNT] = {
    [FIELD_SIZE] = "SPM.xVol.DIM",     [FIELD_MATRIX] = "SPM.xVol.M",
    [FIELD_RESELS] = "SPM.xVol.R",     [FIELD_FWHM] = "SPM.xVol.FWHM",
    [FIELD_VOXELS] = "SPM.xVol.S",     [FIELD_ERROR_DEGREES] = "SPM.xX.erdf",
    [FIELD_NAME] = "SPM.xCon.name",    [FIELD_STATISTIC] = "SPM.xCon.STAT",
    [FIELD_DEGREES] = "SPM.xCon.eidf", [FIELD_MAP] = "SPM.xCon.Vspm.fname"};

/* Fills `numbers` if the field has from `fewest` to `most` of them. */
static bool take_numbers(const MatQuery *query, Field wanted, size_t fewest, size_t most,
                         double *numbers) {
    for (size_t i = 0; i < query->found.count; i++) {
        const MatField *field = &query->found.items[i];
        if (field->path != wanted || field->count < fewest || field->count > most) continue;
        memcpy(numbers, field->numbers, field->count * sizeof *numbers);
        return true;
    }
    return false;
}

static bool is_within(double number, double low, double high) {
    return number >= low && number <= high;
}

/* A single slice has no smoothness across it. */
static bool take_volume(const MatQuery *query, SpmModel *model, Error *error) {
    double size[3], matrix[16];
    if (!take_numbers(query, FIELD_SIZE, 3, 3, size) ||
        !take_numbers(query, FIELD_MATRIX, 16, 16, matrix) ||
        !take_numbers(query, FIELD_RESELS, 2, 4, model->resels) ||
        !take_numbers(query, FIELD_FWHM, 2, 3, model->fwhm_voxels) ||
        !take_numbers(query, FIELD_VOXELS, 1, 1, &model->search_voxels) ||
        !take_numbers(query, FIELD_ERROR_DEGREES, 1, 1, &model->error_degrees))
        return fail(error, "holds no estimated model of SPM's");

    model->grid.world_from_voxel = matlab_counting_from_zero(matlab_affine(matrix));
    bool is_sound = affine_is_valid(model->grid.world_from_voxel) &&
                    is_within(model->search_voxels, 1, LIMIT_VOXELS) &&
                    is_within(model->error_degrees, 0.1, 1e8);
    double highest_resels = 0;
    for (int axis = 0; axis < 3 && is_sound; axis++) {
        if (size[axis] == 1) model->fwhm_voxels[axis] = 1;
        if (model->resels[axis + 1] != 0) highest_resels = model->resels[axis + 1];
        is_sound = is_within(size[axis], 1, LIMIT_AXIS_VOXELS) &&
                   is_within(model->fwhm_voxels[axis], 1e-3, 1e6) &&
                   is_within(model->resels[axis + 1], -1e12, 1e12);
        if (is_sound) model->grid.size[axis] = (int)size[axis];
    }
    return (is_sound && highest_resels > 0 && is_within(model->resels[0], -1e12, 1e12)) ||
           fail(error, "has no usable smoothness or search volume");
}

/* SPM keeps a surface's vertices as one column of voxels. */
static bool take_surface(const MatQuery *query, SpmModel *model) {
    double size[3] = {0, 1, 1};
    if (!take_numbers(query, FIELD_SIZE, 2, 3, size) || size[1] != 1 || size[2] != 1 ||
        !is_within(size[0], 12, 2.0 * LIMIT_VERTICES) ||
        !take_numbers(query, FIELD_ERROR_DEGREES, 1, 1, &model->error_degrees) ||
        !is_within(model->error_degrees, 0.1, 1e8))
        return false;
    model->vertex_count = (size_t)size[0];
    return true;
}

/* The path may have been written on Windows. */
static const char *name_in(const char *path) {
    const char *name = path_name(path), *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

static void take_contrasts(Arena *arena, const MatQuery *query, SpmModel *model) {
    LIST(SpmContrast) contrasts = {0};
    for (size_t i = 0; i < query->found.count; i++) {
        const MatField *field = &query->found.items[i];
        if (field->path < FIELD_NAME) continue;
        while (contrasts.count <= field->element)
            list_push(arena, &contrasts, (SpmContrast){"", ""});
        SpmContrast *contrast = &contrasts.items[field->element];
        char *text = text_trim(
            text_make_printable(text_format(arena, "%s", field->text ? field->text : "")));
        if (field->path == FIELD_NAME) contrast->name = text;
        if (field->path == FIELD_STATISTIC) contrast->statistic = *text;
        if (field->path == FIELD_MAP) contrast->map_name = name_in(text);
        if (field->path == FIELD_DEGREES && field->count == 1 &&
            is_within(*field->numbers, 0.1, 1e8))
            contrast->degrees = *field->numbers;
    }
    model->contrasts = contrasts.items;
    model->contrast_count = contrasts.count;
}

bool spm_mat_read(Arena *arena, const char *path, SpmModel *model, Error *error) {
    SCRATCH(scratch);
    Bytes file;
    if (!file_map(&scratch, path, &file, error)) return fail(error, "cannot be opened");
    MatQuery query = {&scratch, PATHS, FIELD_COUNT};
    Cursor start = cursor_little_endian(file);
    bool is_hdf5 =
        cursor_accept(&start, "MATLAB 7.3") || cursor_accept(cursor_seek(&start, 512), "\x89HDF");
    *model = (SpmModel){0};
    if (!(is_hdf5 ? mat_fields_of_hdf5(path, &query, error)
                  : mat_fields_of_level_5(file, &query, error)) ||
        !(take_surface(&query, model) || take_volume(&query, model, error)))
        return false;
    take_contrasts(arena, &query, model);
    return true;
}
