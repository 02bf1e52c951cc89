#include "common/crop.h"

#include <string.h>

/* ---- Extents ---- */

typedef bool VoxelTest(const void *values, size_t index);

static bool is_data(const void *values, size_t index) {
    return value_is_data(((const float *)values)[index]);
}

static bool is_not_zero(const void *values, size_t index) {
    return ((const uint8_t *)values)[index] != 0;
}

/* Most rows are, and memcmp sees it many voxels at a time. */
static bool is_blank(const char *bytes, size_t size) {
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* Reads each row only from its two ends inwards. It is inlined so that the test is too. */
__attribute__((always_inline)) static inline Box extent_where(const Grid *grid, const void *values,
                                                              size_t item_size, VoxelTest *is_set) {
    Box extent = box_empty();
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            size_t row = grid_index(grid, 0, j, k);
            if (is_blank((const char *)values + row * item_size, grid->size[0] * item_size))
                continue;
            int first = 0, last = grid->size[0] - 1;
            while (first <= last && !is_set(values, row + first)) first++;
            while (last > first && !is_set(values, row + last)) last--;
            if (first <= last)
                extent = box_union(extent, (Box){vec3_of(first, j, k), vec3_of(last, j, k)});
        }
    return box_is_empty(extent) ? (Box){0} : extent;
}

Box volume_extent(const Volume *volume) {
    return extent_where(&volume->grid, volume->values, sizeof(float), is_data);
}

Box mask_extent(const ByteVolume *mask) {
    return extent_where(&mask->grid, mask->values, 1, is_not_zero);
}

/* ---- Cropping ---- */

Grid grid_covering(const Grid *grid, Box voxels, const int splits[3]) {
    Grid covering;
    Vec3 scale, shift;
    for (int axis = 0; axis < 3; axis++) {
        float low = floorf(voxels.low.raw[axis]), high = ceilf(voxels.high.raw[axis]);
        covering.size[axis] = ((int)(high - low) + 1) * splits[axis];
        scale.raw[axis] = 1 / (float)splits[axis];
        shift.raw[axis] = low - 0.5f + 0.5f * scale.raw[axis];
    }
    covering.world_from_voxel =
        affine_multiply(grid->world_from_voxel, affine_scale_and_shift(scale, shift));
    return covering;
}

Grid grid_cropped(const Grid *grid, Box voxels) {
    return grid_covering(grid, voxels, (int[3]){1, 1, 1});
}

void *values_cropped(Arena *arena, const Grid *grid, const void *values, size_t item_size,
                     Box voxels) {
    Grid cropped = grid_cropped(grid, voxels);
    char *copy = arena_alloc(arena, grid_count(&cropped), item_size);
    Box shared = box_intersection(voxels, grid_voxels(grid));
    if (box_is_empty(shared)) return copy;

    Vec3 from = shared.low, to = vec3_sub(shared.low, voxels.low), span = box_size(shared);
    for (int k = 0; k <= (int)span.z; k++)
        for (int j = 0; j <= (int)span.y; j++) {
            size_t source = grid_index(grid, (int)from.x, (int)from.y + j, (int)from.z + k);
            size_t target = grid_index(&cropped, (int)to.x, (int)to.y + j, (int)to.z + k);
            memcpy(copy + target * item_size, (const char *)values + source * item_size,
                   ((size_t)span.x + 1) * item_size);
        }
    return copy;
}

ByteVolume mask_of_labels(Arena *arena, const LabelVolume *labels, const bool *is_chosen) {
    size_t count = grid_count(&labels->grid);
    uint8_t *values = arena_array(arena, uint8_t, count);
    for (size_t at = 0; at < count; at++)
        values[at] = is_chosen[labels->values[at]] ? UINT8_MAX : 0;
    return (ByteVolume){labels->grid, values};
}
