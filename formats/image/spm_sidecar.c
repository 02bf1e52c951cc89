/* The MATLAB file that SPM keeps beside an image, whose matrix overrides the header's. `mat` is
 * whole; SPM99's `M` lacks the left-right flip. Both count voxels from 1. */
#include "formats/image/image_header.h"
#include "formats/image/matlab.h"

typedef struct {
    Affine first;
    size_t count;
    bool frames_differ;
} Matrices;

static bool read_matrices(Bytes file, const char *name, Matrices *matrices) {
    SCRATCH(scratch);
    MatlabMatrix found;
    if (!matlab_find_matrix(&scratch, file, name, &found) || found.rows != 4 || !found.columns ||
        found.columns % 4)
        return false;
    *matrices = (Matrices){.count = found.columns / 4};
    for (size_t i = 0; i < 16; i++) matrices->first.m[i % 4][i / 4] = found.values[i];
    for (size_t i = 16; i < 16 * matrices->count; i++)
        matrices->frames_differ |= fabs(found.values[i] - found.values[i % 16]) > 1e-4;
    return true;
}

/* MATLAB's own arithmetic can leave the last row a hair off. */
static Affine counting_from_zero(Affine matrix) {
    for (int column = 0; column < 4; column++)
        if (fabs(matrix.m[3][column] - (column == 3)) < 1e-6) matrix.m[3][column] = column == 3;
    return matlab_counting_from_zero(matrix);
}

static void apply_to_nifti(Bytes file, Image *image) {
    Cursor start = cursor_little_endian(file);
    if (cursor_accept(&start, "MATLAB 7.3"))
        image->orientation_doubt =
            "has a .mat file that was saved with -v7.3 and cannot be read, so its header was taken";
    Matrices matrices;
    if (!read_matrices(file, "mat", &matrices) || matrices.count < 2) return;
    Affine first = counting_from_zero(matrices.first);
    if (affine_is_valid(first)) image->volume.grid.world_from_voxel = first;
    image->frames_move = matrices.frames_differ;
}

static bool apply_to_analyze(Bytes file, Image *image) {
    Matrices matrices;
    if (read_matrices(file, "mat", &matrices)) {
        image->orientation_doubt = NULL;
    } else if (read_matrices(file, "M", &matrices)) {
        for (int column = 0; column < 4; column++) matrices.first.m[0][column] *= -1;
    } else {
        return false;
    }
    image->volume.grid.world_from_voxel = counting_from_zero(matrices.first);
    image->frames_move = matrices.frames_differ;
    return affine_is_valid(image->volume.grid.world_from_voxel);
}

bool spm_sidecar_apply(const char *path, Image *image, Error *error) {
    SCRATCH(scratch);
    Bytes file;
    if (!file_map(&scratch, path, &file, error)) return false;

    /* Other packages keep files of their own under this name beside a NIfTI image. */
    if (image->format == IMAGE_NIFTI) {
        apply_to_nifti(file, image);
        return true;
    }
    return apply_to_analyze(file, image) ||
           fail(error,
                "%s: holds no readable 4x4 matrix named mat or M, so its image cannot be placed; "
                "save it again with -v6, or remove it to go by the header",
                path);
}
