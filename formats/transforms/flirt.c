#include "formats/transforms/flirt.h"

#include <string.h>

#include "formats/image/image.h"

/* FSL counts x from the other end in an image whose axes are right-handed. */
static Affine scaled_from_world(const Grid *grid) {
    Affine scaled = affine_identity();
    for (int axis = 0; axis < 3; axis++) scaled.m[axis][axis] = grid_edge_mm(grid, axis);
    if (affine_determinant(grid->world_from_voxel) > 0) {
        scaled.m[0][3] = scaled.m[0][0] * (grid->size[0] - 1);
        scaled.m[0][0] *= -1;
    }
    return affine_multiply(scaled, affine_inverse(grid->world_from_voxel));
}

Affine flirt_in_world(Affine matrix, const Grid *input, const Grid *reference) {
    return affine_multiply(affine_inverse(scaled_from_world(reference)),
                           affine_multiply(matrix, scaled_from_world(input)));
}

bool flirt_find_grid(const char *matrix_path, FlirtEnd end, Grid *grid) {
    SCRATCH(scratch);
    const char *name = path_without_extension(&scratch, path_name(matrix_path), ".mat");
    for (const char *two = strchr(name, '2'); two; two = strchr(two + 1, '2')) {
        const char *stem =
            end == FLIRT_INPUT ? text_copy(&scratch, name, (size_t)(two - name)) : two + 1;
        const char *path = image_find(&scratch, path_folder(&scratch, matrix_path), stem);
        if (path) return image_read_grid(path, grid, &(Error){0});
    }
    return false;
}
