#include "common/volume.h"

Vec3 grid_voxel(const Grid *grid, size_t index) {
    size_t row = index / (size_t)grid->size[0], slice = row / (size_t)grid->size[1];
    return vec3_of((float)(index % (size_t)grid->size[0]), (float)(row % (size_t)grid->size[1]),
                   (float)slice);
}

Box grid_bounds(const Grid *grid) {
    Vec3 last = vec3_of(grid->size[0] - 1, grid->size[1] - 1, grid->size[2] - 1);
    return affine_box(grid->world_from_voxel, box_padded((Box){.high = last}, 0.5f));
}

float volume_sample(const Volume *volume, Vec3 voxel) {
    int base[3];
    float weight[3][2];
    for (int axis = 0; axis < 3; axis++) {
        if (!(voxel.at[axis] > -1 && voxel.at[axis] < (float)volume->grid.size[axis])) return 0;
        base[axis] = (int)(voxel.at[axis] + 1) - 1;
        weight[axis][1] = voxel.at[axis] - (float)base[axis];
        weight[axis][0] = 1 - weight[axis][1];
    }
    float sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        int i = corner & 1, j = corner >> 1 & 1, k = corner >> 2;
        if (!grid_contains(&volume->grid, base[0] + i, base[1] + j, base[2] + k)) continue;
        float value =
            volume->values[grid_index(&volume->grid, base[0] + i, base[1] + j, base[2] + k)];
        if (isfinite(value)) sum += value * weight[0][i] * weight[1][j] * weight[2][k];
    }
    return sum;
}
