#include "formats/transforms/deformation.h"

#include "formats/image/image.h"
#include "formats/image/matlab.h"
#include "formats/limits.h"
#include "formats/spm/mat_fields.h"
#include "formats/transforms/itk.h"

/* ---- A field ---- */

static bool read_field(Arena *arena, const char *path, Deformation *deformation, Error *error) {
    SCRATCH(scratch);
    Image image;
    ImageFrames *frames;
    if (!image_open_frames(&scratch, path, &image, &frames, error)) return false;
    size_t count = grid_count(&image.volume.grid);
    if (image.frame_count != 3)
        return fail(error,
                    "%s: is no warp, since it has not three values in each voxel; give SPM's y_ "
                    "or iy_ file",
                    path);
    if (count > LIMIT_WARP_VOXELS)
        return fail(error, "%s: has over %zu voxels; write the warp on a coarser grid", path,
                    LIMIT_WARP_VOXELS);
    bool holds_shifts = itk_affine_beside(&scratch, path);
    Vec3 *vectors = arena_array(holds_shifts ? &scratch : arena, Vec3, count);
    float *values = arena_array(&scratch, float, count);
    for (size_t axis = 0; axis < 3; axis++) {
        if (!image_read_frame(frames, axis, values, error)) return false;
        for (size_t at = 0; at < count; at++) vectors[at].raw[axis] = values[at];
    }
    if (holds_shifts)
        return itk_join_warp(arena, path, &image.volume.grid, vectors, deformation, error);
    *deformation =
        (Deformation){image.volume.grid, vectors,
                      .is_called_inverse = text_starts_with(path_name(path), "iy_") ||
                                           text_starts_with(image.description, "Inverse")};
    return true;
}

/* ---- An _sn.mat: an affine after a sum of cosines, in voxels that count from 1 ---- */

typedef struct {
    Grid template;
    Affine scanner_from_voxel;
    MatlabMatrix weights; /* of the cosines along x, y and z, for each axis of the shift */
} Normalization;

/* Of the first element, where there are several templates. NULL unless there are that many. */
static const double *numbers_at(Arena *arena, Bytes file, const char *path, size_t least) {
    MatQuery query = {arena, &path, 1};
    if (!mat_fields_of_level_5(file, &query, &(Error){0}) || !query.found.count) return NULL;
    return query.found.items[0].count >= least ? query.found.items[0].numbers : NULL;
}

static bool take_matrix(Bytes file, const char *path, Affine *affine) {
    SCRATCH(scratch);
    const double *numbers = numbers_at(&scratch, file, path, 16);
    if (numbers) *affine = matlab_affine(numbers);
    return numbers && affine_is_valid(*affine);
}

/* An affine normalisation has an empty Tr, which must not be mistaken for one that was cut off. */
static bool take_weights(Arena *arena, Bytes file, MatlabMatrix *weights) {
    const char *absent = "?";
    if (!mat_fields_of_level_5(file, &(MatQuery){arena, &absent, 1}, &(Error){0})) return false;
    *weights = (MatlabMatrix){.size = {1, 1, 1, 1}};
    bool is_found = matlab_find_matrix(arena, file, "Tr", weights);
    const size_t *size = weights->size;
    if (!size[0] || !size[1] || !size[2] || !size[3]) {
        weights->values = NULL;
        return true;
    }
    return is_found && size[0] <= LIMIT_WARP_BASES && size[1] <= LIMIT_WARP_BASES &&
           size[2] <= LIMIT_WARP_BASES && size[3] == 3 &&
           weights->rows * weights->columns == 3 * size[0] * size[1] * size[2];
}

static bool take_normalization(Arena *arena, Bytes file, Normalization *taken) {
    enum { LONGEST_AXIS = 512 };
    Affine affine, subject, template;
    const double *size = numbers_at(arena, file, "VG.dim", 3);
    if (!size || !take_matrix(file, "Affine", &affine) || !take_matrix(file, "VF.mat", &subject) ||
        !take_matrix(file, "VG.mat", &template))
        return false;
    *taken = (Normalization){{.world_from_voxel = matlab_counting_from_zero(template)},
                             matlab_counting_from_zero(affine_multiply(subject, affine))};
    for (int axis = 0; axis < 3; axis++) {
        if (!(size[axis] >= 2 && size[axis] <= LONGEST_AXIS)) return false;
        taken->template.size[axis] = (int)size[axis];
    }
    if (grid_count(&taken->template) > LIMIT_WARP_VOXELS / 8) return false;
    return take_weights(arena, file, &taken->weights);
}

/* Replaces the weights along one axis by their sum of cosines at each of `length` voxels. */
static const double *expand_axis(Arena *arena, const double *weights, size_t size[4], int axis,
                                 size_t length) {
    size_t bases = size[axis], inner = 1, outer = 1;
    for (int other = 0; other < 4; other++)
        if (other != axis) *(other < axis ? &inner : &outer) *= size[other];
    double *sums = arena_array(arena, double, inner *length *outer);
    for (size_t at = 0; at < length; at++)
        for (size_t base = 0; base < bases; base++) {
            double cosine = sqrt((base ? 2.0 : 1.0) / (double)length) *
                            cos(M_PI * (double)base * ((double)at + 0.5) / (double)length);
            for (size_t block = 0; block < outer; block++)
                for (size_t n = 0; n < inner; n++)
                    sums[(block * length + at) * inner + n] +=
                        cosine * weights[(block * bases + base) * inner + n];
        }
    size[axis] = length;
    return sums;
}

static bool read_normalization(Arena *arena, const char *path, Deformation *deformation,
                               Error *error) {
    SCRATCH(scratch);
    Bytes file;
    Normalization normalization;
    if (!file_map(&scratch, path, &file, error)) return false;
    if (!take_normalization(&scratch, file, &normalization))
        return fail(error,
                    "%s: is cut short, or is not the _sn.mat of SPM's Normalise; copy it again, or "
                    "write a y_ file with SPM's Deformations",
                    path);
    const Grid *grid = &normalization.template;
    const double *shifts = normalization.weights.values;
    for (int axis = 0; shifts && axis < 3; axis++)
        shifts = expand_axis(&scratch, shifts, normalization.weights.size, axis,
                             (size_t)grid->size[axis]);
    size_t count = grid_count(grid);
    Vec3 *positions = arena_array(arena, Vec3, count);
    for (size_t at = 0; at < count; at++) {
        Vec3 voxel = grid_voxel(grid, at);
        for (size_t axis = 0; shifts && axis < 3; axis++)
            voxel.raw[axis] += (float)fmin(fmax(shifts[axis * count + at], -1e6), 1e6);
        positions[at] = affine_point(&normalization.scanner_from_voxel, voxel);
    }
    /* In the inverse that Old Segment writes, the subject stands in the template's place. */
    bool is_inverse = text_ends_with(path, "_inv_sn.mat");
    *deformation =
        (Deformation){*grid, positions, is_inverse ? GRID_SPACE_SUBJECT : GRID_SPACE_MNI};
    return true;
}

/* ---- Any ---- */

/* FSL names its matrices .mat too, and they are text. */
static bool is_matlab(const char *path) {
    SCRATCH(scratch);
    Cursor start = {0};
    return text_ends_with(path, "_sn.mat") ||
           (text_ends_with(path, ".mat") && file_map(&scratch, path, &start.bytes, &(Error){0}) &&
            cursor_accept(&start, "MATLAB"));
}

bool deformation_is_named_so(const char *path) {
    return image_has_extension(path) || is_matlab(path) || itk_has_field(path);
}

bool deformation_read(Arena *arena, const char *path, Deformation *deformation, Error *error) {
    if (text_ends_with(path, ".h5")) return itk_read_deformation(arena, path, deformation, error);
    return (is_matlab(path) ? read_normalization : read_field)(arena, path, deformation, error);
}
