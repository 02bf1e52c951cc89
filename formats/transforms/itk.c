/* A file lists its transforms, each with a type, parameters and fixed parameters. A point goes
 * through the last one first. */
#include "formats/transforms/itk.h"

#include <string.h>

#include "common/file.h"
#include "formats/bids.h"
#include "formats/hdf5_input.h"
#include "formats/image/image.h"
#include "formats/image/matlab.h"
#include "formats/limits.h"

enum { AFFINE_PARAMETERS = 12, FIELD_FIXED_PARAMETERS = 18, LONGEST_TYPE = 128 };

/* It is its own inverse. */
static const Affine RAS_FROM_LPS = {{{-1, 0, 0, 0}, {0, -1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

/* An affine; or, with shifts, a field on that grid. */
typedef struct {
    Affine affine;
    Grid grid;
    const Vec3 *shifts;
} Step;

typedef LIST(Step) Chain;

static bool is_affine(const char *type) {
    return (text_starts_with(type, "AffineTransform_") ||
            text_starts_with(type, "MatrixOffsetTransformBase_")) &&
           text_ends_with(type, "_3_3");
}

static bool is_field(const char *type) {
    return strstr(type, "DisplacementFieldTransform_") && text_ends_with(type, "_3_3");
}

static bool fail_damaged(Error *error) {
    return fail(error, "is cut short, or is not a transform of ITK or ANTs; copy it again");
}

static bool fail_for_type(const char *type, Error *error) {
    return fail(error,
                "holds ITK's %.60s, and only affines and displacement fields are read; write it "
                "again with ANTs' --collapse-output-transforms",
                type);
}

/* A matrix row by row and a translation, about a centre. */
static bool make_affine(const double parameters[AFFINE_PARAMETERS], const double center[3],
                        Affine *affine, Error *error) {
    Affine lps = affine_identity();
    for (int row = 0; row < 3; row++) {
        lps.m[row][3] = parameters[9 + row] + center[row];
        for (int column = 0; column < 3; column++) {
            lps.m[row][column] = parameters[3 * row + column];
            lps.m[row][3] -= lps.m[row][column] * center[column];
        }
    }
    *affine = affine_multiply(RAS_FROM_LPS, affine_multiply(lps, RAS_FROM_LPS));
    return affine_is_valid(*affine) ||
           fail(error, "its matrix is not an invertible affine map; make the transform again");
}

/* Turns the shifts from LPS to RAS, in place. */
static Step make_field(const Grid *grid, Vec3 *shifts) {
    for (size_t at = 0; at < grid_count(grid); at++) shifts[at].x *= -1, shifts[at].y *= -1;
    return (Step){affine_inverse(grid->world_from_voxel), *grid, shifts};
}

/* ---- Text ---- */

bool itk_text_recognize(const char *text) {
    return strstr(text, "Insight Transform File") != NULL;
}

static const char *line_after(Arena *arena, const char *text, const char *key) {
    const char *found = strstr(text, key);
    return found ? text_trim(
                       text_copy(arena, found + strlen(key), strcspn(found + strlen(key), "\n")))
                 : "";
}

static bool numbers_after(const char *text, const char *key, double *numbers, size_t count) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, line_after(&scratch, text, key), " \t");
    bool is_whole = words.count == count;
    for (size_t i = 0; is_whole && i < count; i++)
        is_whole = text_to_number(words.items[i], &numbers[i]);
    return is_whole;
}

bool itk_text_parse(const char *text, Affine *affine, Error *error) {
    SCRATCH(scratch);
    const char *key = "\nTransform:", *first = strstr(text, key),
               *type = line_after(&scratch, text, key);
    double parameters[AFFINE_PARAMETERS], center[3];
    if (first && strstr(first + 1, key))
        return fail(error,
                    "holds several transforms, as for the frames of a run; give a file with one");
    if (first && !is_affine(type)) return fail_for_type(type, error);
    if (!first || !numbers_after(text, "\nParameters:", parameters, AFFINE_PARAMETERS) ||
        !numbers_after(text, "\nFixedParameters:", center, 3))
        return fail(error, "is cut short, or has other numbers than an affine's; copy it again");
    return make_affine(parameters, center, affine, error);
}

/* ---- MATLAB's level 4: the parameters are named for the type, and the centre is "fixed" ---- */

/* The first variable's name, if it is a transform's; else NULL. */
static const char *matlab_type(Arena *arena, Bytes file) {
    enum { NAME_LENGTH_AT = 16 };
    Cursor cursor = cursor_little_endian(file);
    uint32_t length = cursor_u32(cursor_seek(&cursor, NAME_LENGTH_AT));
    const char *name = length <= LONGEST_TYPE ? cursor_text(&cursor, arena, length) : "";
    return strstr(name, "Transform") ? name : NULL;
}

bool itk_is_binary(const char *path) {
    SCRATCH(scratch);
    Bytes file;
    return text_ends_with(path, ".h5") ||
           (path_is_file(path) && file_map(&scratch, path, &file, &(Error){0}) &&
            matlab_type(&scratch, file));
}

static bool parse_matlab(Bytes file, const char *type, Affine *affine, Error *error) {
    SCRATCH(scratch);
    MatlabMatrix parameters, center;
    if (!is_affine(type)) return fail_for_type(type, error);
    if (!matlab_find_matrix(&scratch, file, type, &parameters) ||
        !matlab_find_matrix(&scratch, file, "fixed", &center) ||
        parameters.rows * parameters.columns != AFFINE_PARAMETERS ||
        center.rows * center.columns != 3)
        return fail_damaged(error);
    return make_affine(parameters.values, center.values, affine, error);
}

/* ---- HDF5 ---- */

static hid_t open_transform(hid_t file, size_t number) {
    SCRATCH(scratch);
    HANDLE(all) = hdf5_open_member(file, "TransformGroup");
    return hdf5_open_member(all, text_format(&scratch, "%zu", number));
}

static const char *read_type(Arena *arena, hid_t transform) {
    HANDLE(dataset) = hdf5_open_member(transform, "TransformType");
    HANDLE(space) = H5Dget_space(dataset);
    HANDLE(type) = H5Dget_type(dataset);
    char fixed[LONGEST_TYPE + 1] = "", *loose = NULL;
    if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1 ||
        !hdf5_is_stored_within(dataset))
        return "";
    bool is_loose = H5Tis_variable_str(type) > 0;
    if (is_loose || H5Tget_size(type) <= LONGEST_TYPE)
        H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, is_loose ? (void *)&loose : fixed);
    const char *text = text_copy(arena, loose ? loose : fixed, LONGEST_TYPE);
    H5free_memory(loose);
    return text;
}

/* Exactly that many. Until version 5, ITK spelt the names "Tranform...". */
static void *read_numbers(Arena *arena, hid_t transform, const char *ending, size_t count,
                          hid_t type) {
    SCRATCH(scratch);
    const char *name = text_format(&scratch, "Transform%s", ending);
    if (H5Lexists(transform, name, H5P_DEFAULT) <= 0)
        name = text_format(&scratch, "Tranform%s", ending);
    HANDLE(dataset) = hdf5_open_member(transform, name);
    HANDLE(space) = H5Dget_space(dataset);
    if (H5Sget_simple_extent_npoints(space) != (hssize_t)count || !hdf5_is_stored_within(dataset) ||
        count > H5Dget_storage_size(dataset) * DEFLATE_MAX_RATIO)
        return NULL;
    void *numbers = arena_alloc(arena, count, H5Tget_size(type));
    return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers) < 0 ? NULL : numbers;
}

/* The fixed parameters are its size, its origin, its spacing and its directions, row by row. */
static bool read_field(Arena *arena, hid_t transform, Step *step, Error *error) {
    const double *fixed = read_numbers(arena, transform, "FixedParameters", FIELD_FIXED_PARAMETERS,
                                       H5T_NATIVE_DOUBLE);
    if (!fixed) return fail_damaged(error);
    Affine lps = affine_identity();
    for (int row = 0; row < 3; row++) {
        if (!(fixed[row] >= 2 && fixed[row] <= (double)LIMIT_AXIS_VOXELS))
            return fail_damaged(error);
        step->grid.size[row] = (int)fixed[row];
        lps.m[row][3] = fixed[3 + row];
        for (int column = 0; column < 3; column++)
            lps.m[row][column] = fixed[9 + 3 * row + column] * fixed[6 + column];
    }
    step->grid.world_from_voxel = affine_multiply(RAS_FROM_LPS, lps);
    size_t count = grid_count(&step->grid);
    if (count > LIMIT_WARP_VOXELS)
        return fail(error, "has over %zu voxels; write the warp on a coarser grid",
                    LIMIT_WARP_VOXELS);
    Vec3 *shifts = read_numbers(arena, transform, "Parameters", 3 * count, H5T_NATIVE_FLOAT);
    if (!shifts || !affine_is_valid(step->grid.world_from_voxel)) return fail_damaged(error);
    *step = make_field(&step->grid, shifts);
    return true;
}

static bool read_step(Arena *arena, hid_t transform, Chain *chain, Error *error) {
    const char *type = read_type(arena, transform);
    if (text_starts_with(type, "CompositeTransform_")) return true; /* of those that follow */
    if (!*type) return fail_damaged(error);
    if (!is_affine(type) && !is_field(type)) return fail_for_type(type, error);
    list_push(arena, chain, (Step){0});
    Step *step = &chain->items[chain->count - 1];
    if (is_field(type)) return read_field(arena, transform, step, error);
    const double *parameters =
        read_numbers(arena, transform, "Parameters", AFFINE_PARAMETERS, H5T_NATIVE_DOUBLE);
    const double *center = read_numbers(arena, transform, "FixedParameters", 3, H5T_NATIVE_DOUBLE);
    return parameters && center ? make_affine(parameters, center, &step->affine, error)
                                : fail_damaged(error);
}

static bool read_chain(Arena *arena, const char *path, Chain *chain, Error *error) {
    Bytes bytes;
    if (!file_map(arena, path, &bytes, error)) return false;
    *chain = (Chain){0};
    const char *type = matlab_type(arena, bytes);
    if (type) {
        list_push(arena, chain, (Step){0});
        return parse_matlab(bytes, type, &chain->items[0].affine, error) ||
               fail_within(error, "%s", path);
    }
    HANDLE(file) = hdf5_open_input(path);
    for (size_t number = 0; number <= LIMIT_TRANSFORM_STEPS; number++) {
        HANDLE(transform) = open_transform(file, number);
        if (transform < 0)
            return chain->count || fail_damaged(error) || fail_within(error, "%s", path);
        if (!read_step(arena, transform, chain, error)) return fail_within(error, "%s", path);
    }
    return fail(error, "%s: holds over %zu transforms; give a file with fewer", path,
                LIMIT_TRANSFORM_STEPS);
}

bool itk_has_field(const char *path) {
    SCRATCH(scratch);
    if (!text_ends_with(path, ".h5") || !path_is_file(path)) return false;
    HANDLE(file) = hdf5_open_input(path);
    for (size_t number = 0; number <= LIMIT_TRANSFORM_STEPS; number++) {
        HANDLE(transform) = open_transform(file, number);
        if (is_field(read_type(&scratch, transform))) return true;
    }
    return false;
}

bool itk_read_affine(const char *path, Affine *affine, Error *error) {
    SCRATCH(scratch);
    Chain chain;
    if (itk_has_field(path))
        return fail(error, "%s: is a warp, and an affine is needed here; give it to --to-mni",
                    path);
    if (!read_chain(&scratch, path, &chain, error)) return false;
    *affine = affine_identity();
    for (size_t i = 0; i < chain.count; i++)
        *affine = affine_multiply(*affine, chain.items[i].affine);
    return affine_is_valid(*affine) ||
           fail(error, "%s: its matrices together are broken; make the transform again", path);
}

/* ---- The whole chain, on the grid of its first field ---- */

/* Trilinear, and 0 outside the field. */
static Vec3 shift_at(const Step *field, Vec3 point) {
    Vec3 voxel = affine_point(&field->affine, point), shift = vec3_of(0, 0, 0);
    if (!grid_nearest(&field->grid, voxel, &(size_t){0})) return shift;
    for (int corner = 0; corner < 8; corner++) {
        int at[3];
        float weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            float place = floorf(voxel.raw[axis]) + (float)(corner >> axis & 1);
            weight *= 1 - fabsf(place - voxel.raw[axis]);
            at[axis] = clamp_int((int)place, 0, field->grid.size[axis] - 1);
        }
        shift =
            vec3_step(shift, field->shifts[grid_index(&field->grid, at[0], at[1], at[2])], weight);
    }
    return shift;
}

static bool compose(Arena *arena, const char *path, Chain chain, Deformation *deformation,
                    Error *error) {
    SCRATCH(scratch);
    Affine before = affine_identity();
    size_t rest = chain.count;
    while (rest && !chain.items[rest - 1].shifts)
        before = affine_multiply(chain.items[--rest].affine, before);
    if (!rest || !affine_is_valid(before))
        return fail_damaged(error) || fail_within(error, "%s", path);
    const Step *field = &chain.items[--rest];
    Vec3 *positions = arena_array(arena, Vec3, grid_count(&field->grid));
    for (size_t at = 0; at < grid_count(&field->grid); at++) {
        Vec3 point =
            vec3_add(affine_point(&field->grid.world_from_voxel, grid_voxel(&field->grid, at)),
                     field->shifts[at]);
        for (const Step *step = field; step-- > chain.items;)
            point = step->shifts ? vec3_add(point, shift_at(step, point))
                                 : affine_point(&step->affine, point);
        positions[at] = point;
    }
    *deformation = (Deformation){field->grid, positions};
    deformation->grid.world_from_voxel =
        affine_multiply(affine_inverse(before), field->grid.world_from_voxel);
    if (bids_entity(&scratch, path, "from"))
        deformation->grid_space = itk_is_named_inverse(path) ? GRID_SPACE_SUBJECT : GRID_SPACE_MNI;
    return affine_is_valid(deformation->grid.world_from_voxel) || fail_damaged(error) ||
           fail_within(error, "%s", path);
}

bool itk_read_deformation(Arena *arena, const char *path, Deformation *deformation, Error *error) {
    SCRATCH(scratch);
    Chain chain;
    return read_chain(&scratch, path, &chain, error) &&
           compose(arena, path, chain, deformation, error);
}

/* ---- A warp in two files ---- */

const char *itk_affine_beside(Arena *arena, const char *path) {
    static const char *const endings[] = {"1Warp", "1InverseWarp"};
    const char *stem = image_stem(arena, path);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (text_ends_with(stem, endings[i]))
            return text_format(arena, "%.*s0GenericAffine.mat",
                               (int)(strlen(stem) - strlen(endings[i])), stem);
    return NULL;
}

bool itk_join_warp(Arena *arena, const char *path, const Grid *grid, Vec3 *shifts,
                   Deformation *deformation, Error *error) {
    SCRATCH(scratch);
    const char *beside = itk_affine_beside(&scratch, path);
    Affine affine;
    if (!path_is_file(beside))
        return fail(error, "%s: is only a part of ANTs' transform; put %s beside it", path,
                    path_name(beside));
    if (!itk_read_affine(beside, &affine, error)) return false;
    bool is_inverse = text_ends_with(image_stem(&scratch, path), "InverseWarp");
    Step steps[2];
    steps[is_inverse] = (Step){is_inverse ? affine_inverse(affine) : affine};
    steps[!is_inverse] = make_field(grid, shifts);
    return compose(arena, path, (Chain){.items = steps, .count = COUNT_OF(steps)}, deformation,
                   error);
}

bool itk_is_named_inverse(const char *path) {
    SCRATCH(scratch);
    const char *from = bids_entity(&scratch, path, "from");
    return from ? text_starts_with(from, "MNI") : strstr(path_name(path), "Inverse") != NULL;
}
