#include "bake/stages/labels/label_volume.h"

#include "common/crop.h"

LabelVolume labels_renumbered(Arena *arena, const Volume *numbers, const uint16_t *label_of) {
    Box extent = volume_extent(numbers);
    Grid grid = grid_cropped(&numbers->grid, extent);
    int i0 = (int)extent.low.x, j0 = (int)extent.low.y, k0 = (int)extent.low.z;
    uint16_t *labels = arena_array(arena, uint16_t, grid_count(&grid));
#pragma omp parallel for
    for (int k = 0; k < grid.size[2]; k++)
        for (int j = 0; j < grid.size[1]; j++) {
            const float *from = numbers->values + grid_index(&numbers->grid, i0, j0 + j, k0 + k);
            uint16_t *to = labels + grid_index(&grid, 0, j, k);
            for (int i = 0; i < grid.size[0]; i++) to[i] = label_of[(int)from[i]];
        }
    return (LabelVolume){grid, labels};
}

uint16_t *labels_resample(Arena *arena, const LabelVolume *labels, const Grid *grid) {
    uint16_t *values = arena_array(arena, uint16_t, grid_count(grid));
    Affine source_from_voxel =
        affine_multiply(affine_inverse(labels->grid.world_from_voxel), grid->world_from_voxel);
    Vec3 step = affine_axis(source_from_voxel, 0);
#pragma omp parallel for
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            Vec3 start = affine_point(&source_from_voxel, vec3_of(0, j, k));
            uint16_t *row = values + grid_index(grid, 0, j, k);
            for (int i = 0; i < grid->size[0]; i++)
                row[i] = labels_at(labels, vec3_step(start, step, (float)i));
        }
    return values;
}

static void count_between(const LabelVolume *labels, int axis, uint16_t *counts) {
    const Grid *grid = &labels->grid;
    size_t stride = grid_stride(grid, axis);
    size_t length = (size_t)grid->size[axis], lines = grid_count(grid) / length;
    for (size_t line = 0; line < lines; line++) {
        size_t first = line / stride * stride * length + line % stride;
        size_t last = first + (length - 1) * stride;
        while (first < last && !labels->values[first]) first += stride;
        while (last > first && !labels->values[last]) last -= stride;
        if (!labels->values[first]) continue;
        for (size_t at = first; at <= last; at += stride) counts[at]++;
    }
}

uint16_t *labels_enclosed(Arena *arena, const LabelVolume *labels) {
    size_t count = grid_count(&labels->grid);
    uint16_t *inside = arena_array(arena, uint16_t, count);
    for (int axis = 0; axis < 3; axis++) count_between(labels, axis, inside);
    for (size_t at = 0; at < count; at++) inside[at] = inside[at] >= 2;
    return inside;
}
