#include "common/volume.h"

Vec3 grid_voxel(const Grid *grid, size_t index) {
    size_t row = index / (size_t)grid->size[0], slice = row / (size_t)grid->size[1];
    return vec3_of((float)(index % (size_t)grid->size[0]), (float)(row % (size_t)grid->size[1]),
                   (float)slice);
}

Box grid_bounds(const Grid *grid) {
    return affine_box(grid->world_from_voxel, box_padded(grid_voxels(grid), 0.5f));
}

bool grid_is_same(const Grid *a, const Grid *b) {
    const float tolerance_mm = 0.01f;
    Box voxels = {.high = vec3_of(a->size[0], a->size[1], a->size[2])};
    for (int corner = 0; corner < 8; corner++) {
        Vec3 voxel = box_corner(voxels, corner);
        if (vec3_distance(affine_point(&a->world_from_voxel, voxel),
                          affine_point(&b->world_from_voxel, voxel)) > tolerance_mm)
            return false;
    }
    return a->size[0] == b->size[0] && a->size[1] == b->size[1] && a->size[2] == b->size[2];
}

float volume_sample(const Volume *volume, Vec3 voxel) {
    int at[3][2];
    float weight[3][2]; /* 0 for a neighbour outside the grid */
    for (int axis = 0; axis < 3; axis++) {
        int size = volume->grid.size[axis];
        if (!(voxel.raw[axis] > -1 && voxel.raw[axis] < (float)size)) return 0;
        int low = (int)(voxel.raw[axis] + 1) - 1;
        float share = voxel.raw[axis] - (float)low;
        for (int end = 0; end < 2; end++) {
            at[axis][end] = clamp_int(low + end, 0, size - 1);
            weight[axis][end] = at[axis][end] != low + end ? 0 : end ? share : 1 - share;
        }
    }
    size_t row = (size_t)volume->grid.size[0], slice = row * (size_t)volume->grid.size[1];
    float sum = 0;
    for (int k = 0; k < 2; k++)
        for (int j = 0; j < 2; j++) {
            const float *line = volume->values + at[2][k] * slice + at[1][j] * row;
            for (int i = 0; i < 2; i++)
                if (isfinite(line[at[0][i]]))
                    sum += line[at[0][i]] * weight[0][i] * weight[1][j] * weight[2][k];
        }
    return sum;
}

uint16_t label_near(const LabelVolume *labels, const bool *is_wanted, Vec3 point) {
    return label_within(labels, is_wanted, point, 10);
}

uint16_t label_within(const LabelVolume *labels, const bool *is_wanted, Vec3 point,
                      float reach_mm) {
    const Grid *grid = &labels->grid;
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    size_t index;
    bool is_inside = grid_nearest(grid, affine_point(&voxel_from_world, point), &index);
    uint16_t nearest = is_inside ? labels->values[index] : 0;
    if (is_wanted[nearest]) return nearest;

    Box near = affine_box(voxel_from_world, box_padded((Box){point, point}, reach_mm));
    int first[3], end[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = (int)clamp_float(ceilf(near.low.raw[axis]), 0, (float)grid->size[axis]);
        end[axis] = (int)clamp_float(near.high.raw[axis] + 1, 0, (float)grid->size[axis]);
    }
    for (int k = first[2]; k < end[2]; k++)
        for (int j = first[1]; j < end[1]; j++)
            for (int i = first[0]; i < end[0]; i++) {
                uint16_t label = labels->values[grid_index(grid, i, j, k)];
                if (!is_wanted[label]) continue;
                Vec3 center = affine_point(&grid->world_from_voxel, vec3_of(i, j, k));
                if (vec3_distance(center, point) >= reach_mm) continue;
                reach_mm = vec3_distance(center, point);
                nearest = label;
            }
    return nearest;
}
