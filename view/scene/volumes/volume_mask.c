/* Clipping by a volume follows Weiskopf, Engel and Ertl (2002): the mask is sampled beside the
 * data. It is cropped to what it holds, and blurred with a binomial kernel of five voxels. */
#include "view/scene/volumes/volume_mask.h"

#include <string.h>

enum { BLUR_PASSES = 2, AREA_REACH = 2, MARGIN = 3, INSIDE = 255 };

/* How steeply the weight rises through the edge; MASK_SHARPNESS in shaders/volumes.glsl. */
static const float SHARPNESS = 3;

/* An empty mask over a box of a grid's voxels, with a margin; `corner` gets its first voxel. */
static Mask mask_around(Arena *arena, const Grid *grid, Box voxels, int corner[3],
                        uint8_t **values) {
    Box padded = box_padded(box_is_empty(voxels) ? (Box){0} : voxels, MARGIN);
    Mask mask;
    for (int axis = 0; axis < 3; axis++) {
        corner[axis] = (int)padded.low.at[axis];
        mask.grid.size[axis] = (int)box_size(padded).at[axis] + 1;
    }
    mask.grid.world_from_voxel = affine_multiply(
        grid->world_from_voxel, affine_scale_and_shift(vec3_of(1, 1, 1), padded.low));
    mask.values = *values = arena_array(arena, uint8_t, grid_count(&mask.grid));
    return mask;
}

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
    const Grid *grid = &labels->grid;
    Box voxels = box_empty();
    const uint16_t *label = labels->values;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++)
            for (int i = 0; i < grid->size[0]; i++)
                if (is_chosen[*label++]) voxels = box_with_point(voxels, vec3_of(i, j, k));

    int corner[3];
    uint8_t *values;
    Mask mask = mask_around(arena, grid, voxels, corner, &values);
    for (int k = MARGIN; k < mask.grid.size[2] - MARGIN; k++)
        for (int j = MARGIN; j < mask.grid.size[1] - MARGIN; j++)
            for (int i = MARGIN; i < mask.grid.size[0] - MARGIN; i++)
                if (is_chosen[labels->values[grid_index(grid, corner[0] + i, corner[1] + j,
                                                        corner[2] + k)]])
                    values[grid_index(&mask.grid, i, j, k)] = INSIDE;
    blur(&mask.grid, values);
    return mask;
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
    Box voxels = box_empty();
    for (size_t index = 0, count = grid_count(&areas->grid); index < count; index++)
        if (areas->values[index] == area)
            voxels = box_with_point(voxels, grid_voxel(&areas->grid, index));

    int corner[3];
    uint8_t *values;
    Mask mask = mask_around(arena, &areas->grid, voxels, corner, &values);
    Vec3 first = vec3_of(corner[0], corner[1], corner[2]);
    for (size_t index = 0, count = grid_count(&mask.grid); index < count; index++)
        if (area_near(areas, vec3_add(first, grid_voxel(&mask.grid, index))) == area)
            values[index] = INSIDE;
    return mask;
}

float mask_weight(const Mask *mask, Vec3 voxel) {
    return clamp_float(0.5f + SHARPNESS * (bytes_sample(mask, voxel) / INSIDE - 0.5f), 0, 1);
}
