/* The MATLAB file that SPM keeps beside an image, whose matrix overrides the header's. `mat` is
 * whole; SPM99's `M` lacks the left-right flip. Both count voxels from 1. */
#include <matio.h>

#include "formats/image_header.h"
#include "formats/limits.h"

typedef struct {
    Affine first;
    size_t count;
    bool frames_differ;
} Matrices;

static void close_file(void *file) {
    Mat_Close(file);
}

static void free_variable(void *variable) {
    Mat_VarFree(variable);
}

static void ignore_message(int level, char *message) {
    (void)level, (void)message;
}

static size_t count_matrices(const matvar_t *variable) {
    if (variable->rank < 2 || variable->rank > 3 || !variable->dims || variable->dims[0] != 4 ||
        variable->dims[1] != 4 || variable->isComplex ||
        (variable->class_type != MAT_C_DOUBLE && variable->class_type != MAT_C_SINGLE))
        return 0;
    size_t count = variable->rank == 3 ? variable->dims[2] : 1;
    return count <= LIMIT_FRAMES ? count : 0;
}

static double element(const matvar_t *variable, size_t index) {
    return variable->class_type == MAT_C_DOUBLE ? ((const double *)variable->data)[index]
                                                : ((const float *)variable->data)[index];
}

static bool read_matrices(mat_t *file, const char *name, Matrices *matrices) {
    SCRATCH(scratch);
    matvar_t *variable = Mat_VarReadInfo(file, name);
    if (!variable) return false;
    arena_defer(&scratch, free_variable, variable);
    *matrices = (Matrices){.count = count_matrices(variable)};
    if (!matrices->count || Mat_VarReadDataAll(file, variable) != 0 || !variable->data)
        return false;
    for (size_t i = 0; i < 16; i++) matrices->first.m[i % 4][i / 4] = element(variable, i);
    for (size_t i = 16; i < 16 * matrices->count; i++)
        matrices->frames_differ |= fabs(element(variable, i) - element(variable, i % 16)) > 1e-4;
    return true;
}

/* MATLAB's own arithmetic can leave the last row a hair off. */
static Affine counting_from_zero(Affine matrix) {
    for (int column = 0; column < 4; column++)
        if (fabs(matrix.m[3][column] - (column == 3)) < 1e-6) matrix.m[3][column] = column == 3;
    return affine_multiply(matrix, affine_scale_and_shift(vec3_of(1, 1, 1), vec3_of(1, 1, 1)));
}

static void apply_to_nifti(mat_t *file, Image *image) {
    Matrices matrices;
    if (!read_matrices(file, "mat", &matrices) || matrices.count < 2) return;
    Affine first = counting_from_zero(matrices.first);
    if (affine_is_valid(first)) image->volume.grid.world_from_voxel = first;
    image->frames_move = matrices.frames_differ;
}

static bool apply_to_analyze(mat_t *file, Image *image) {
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
    Mat_LogInitFunc("", ignore_message);
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (file) arena_defer(&scratch, close_file, file);

    /* Other packages keep files of their own under this name beside a NIfTI image. */
    if (image->format == IMAGE_NIFTI) {
        if (file) apply_to_nifti(file, image);
        return true;
    }
    return (file && apply_to_analyze(file, image)) ||
           fail(error,
                "holds no readable 4x4 matrix named mat or M, so its image cannot be placed; "
                "copy it again, or remove it to go by the header");
}
