/* Clipping by a volume follows Weiskopf, Engel and Ertl (2002): the mask is sampled beside the
 * data. It is cropped to what it holds, and blurred with a binomial kernel of five voxels. */
#include "view/scene/volumes/volume_mask.h"

#include <string.h>

#include "common/crop.h"
#include "shaders/shared.h"

enum { BLUR_PASSES = 2, AREA_REACH = 2, MARGIN = 3, INSIDE = UINT8_MAX };

/* The margin keeps one row from leaking into the next. */
static void blur(const Grid *grid, uint8_t *values) {
    SCRATCH(scratch);
    size_t count = grid_count(grid), stride = 1;
    uint8_t *before = arena_array(&scratch, uint8_t, count);
    for (int axis = 0; axis < 3; stride *= (size_t)grid->size[axis++])
        for (int pass = 0; pass < BLUR_PASSES; pass++) {
            memcpy(before, values, count);
            for (size_t n = stride; n < count - stride; n++)
                values[n] =
                    (uint8_t)((before[n - stride] + 2 * before[n] + before[n + stride] + 2) / 4);
        }
}

Mask mask_of_regions(Arena *arena, const LabelVolume *labels, const bool *is_chosen) {
    SCRATCH(scratch);
    Mask whole = mask_of_labels(&scratch, labels, is_chosen);
    Box voxels = box_padded(mask_extent(&whole), MARGIN);
    Grid grid = grid_cropped(&whole.grid, voxels);
    uint8_t *values = values_cropped(arena, &whole.grid, whole.values, 1, voxels);
    blur(&grid, values);
    return (Mask){grid, values};
}

uint32_t area_near(const AreaVolume *areas, Vec3 voxel) {
    size_t index;
    if (grid_nearest(&areas->grid, voxel, &index) && areas->values[index])
        return areas->values[index];
    enum { SIDE = 2 * AREA_REACH + 1 };
    uint32_t nearest = 0;
    float least = INFINITY;
    for (int n = 0; n < SIDE * SIDE * SIDE; n++) {
        int di = n % SIDE - AREA_REACH, dj = n / SIDE % SIDE - AREA_REACH;
        int dk = n / (SIDE * SIDE) - AREA_REACH;
        Vec3 offset = vec3_of(di, dj, dk);
        if (vec3_dot(offset, offset) >= least ||
            !grid_nearest(&areas->grid, vec3_add(voxel, offset), &index) || !areas->values[index])
            continue;
        least = vec3_dot(offset, offset);
        nearest = areas->values[index];
    }
    return nearest;
}

Mask mask_of_area(Arena *arena, const AreaVolume *areas, uint32_t area) {
    SCRATCH(scratch);
    uint8_t *is_own = arena_array(&scratch, uint8_t, grid_count(&areas->grid));
    for (size_t index = 0, count = grid_count(&areas->grid); index < count; index++)
        is_own[index] = areas->values[index] == area;
    Box voxels = box_padded(mask_extent(&(Mask){areas->grid, is_own}), MARGIN);
    Grid grid = grid_cropped(&areas->grid, voxels);
    uint8_t *values = arena_array(arena, uint8_t, grid_count(&grid));
    for (size_t index = 0, count = grid_count(&grid); index < count; index++)
        if (area_near(areas, vec3_add(voxels.low, grid_voxel(&grid, index))) == area)
            values[index] = INSIDE;
    return (Mask){grid, values};
}

float mask_weight(const Mask *mask, Vec3 voxel) {
    return clamp_float(0.5f + MASK_SHARPNESS * (bytes_sample(mask, voxel) / INSIDE - 0.5f), 0, 1);
}
