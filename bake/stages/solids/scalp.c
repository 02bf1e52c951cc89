/* The scalp as an iso-surface of the anatomy (Svetachov 2010, section 3.1), without the surfaces of
 * bone, sinuses and noise that the same level also gives. Air is what can be seen from outside the
 * image along one of its axes, but not from below, where the neck is open; the head is the largest
 * piece of the rest. It works on voxels of about 2 mm, in time linear in their number. */
#include "bake/stages/solids/scalp.h"

#include <string.h>

#include "bake/stages/flood.h"
#include "bake/stages/solids/isosurface.h"

enum { SMOOTHING_ROUNDS = 12 };

static const float WORKING_VOXEL_MM = 2;
static const float SKIN_SHARE = 0.4f; /* of the mean brightness of the tissue */

/* Each voxel is the mean of a block of the anatomy's, which also quiets the noise in the air. */
static Volume coarsened(Arena *arena, const Volume *fine) {
    Grid grid;
    Vec3 block, first_middle;
    for (int axis = 0; axis < 3; axis++) {
        float voxel_mm = grid_edge_mm(&fine->grid, axis);
        int size = fine->grid.size[axis];
        block.raw[axis] = clamp_float(floorf(WORKING_VOXEL_MM / voxel_mm + 0.25f), 1, size);
        first_middle.raw[axis] = (block.raw[axis] - 1) / 2;
        grid.size[axis] = size / (int)block.raw[axis];
    }
    grid.world_from_voxel =
        affine_multiply(fine->grid.world_from_voxel, affine_scale_and_shift(block, first_middle));

    float *values = arena_array(arena, float, grid_count(&grid));
    int wide = (int)block.x, deep = (int)block.y, high = (int)block.z;
    float share = 1 / (block.x * block.y * block.z);
    for (int k = 0; k < grid.size[2] * high; k++)
        for (int j = 0; j < grid.size[1] * deep; j++)
            for (int i = 0; i < grid.size[0] * wide; i++) {
                float value = fine->values[grid_index(&fine->grid, i, j, k)];
                if (isfinite(value))
                    values[grid_index(&grid, i / wide, j / deep, k / high)] += share * value;
            }
    return (Volume){grid, values};
}

/* NaN if no value is above `least`. */
static float mean_above(const Volume *volume, float least) {
    double sum = 0, count = 0;
    for (size_t v = 0; v < grid_count(&volume->grid); v++)
        if (volume->values[v] > least) sum += volume->values[v], count++;
    return count ? (float)(sum / count) : NAN;
}

/* The tissue is what is brighter than the whole image's mean, most of an image being air. */
static float skin_level(const Volume *volume) {
    return SKIN_SHARE * mean_above(volume, mean_above(volume, -INFINITY));
}

/* Clears the dark voxels met on walking into the grid along an axis; `step` is 1 or -1. */
static void look_along(const Volume *volume, float level, int axis, int step, uint8_t *is_hidden) {
    const int *size = volume->grid.size;
    int second = (axis + 1) % 3, third = (axis + 2) % 3, at[3];
    for (at[third] = 0; at[third] < size[third]; at[third]++)
        for (at[second] = 0; at[second] < size[second]; at[second]++)
            for (int walked = 0; walked < size[axis]; walked++) {
                at[axis] = step > 0 ? walked : size[axis] - 1 - walked;
                size_t voxel = grid_index(&volume->grid, at[0], at[1], at[2]);
                if (volume->values[voxel] > level) break;
                is_hidden[voxel] = 0;
            }
}

/* All but the air. */
static const uint8_t *hidden_from_outside(Arena *arena, const Volume *volume, float level) {
    const float upright = 0.7f;
    size_t count = grid_count(&volume->grid);
    uint8_t *is_hidden = memset(arena_array(arena, uint8_t, count), 1, count);
    for (int axis = 0; axis < 3; axis++) {
        float rise = vec3_unit(affine_axis(volume->grid.world_from_voxel, axis)).z;
        for (int step = -1; step <= 1; step += 2)
            if (step * rise < upright) look_along(volume, level, axis, step, is_hidden);
    }
    return is_hidden;
}

Mesh scalp_extract(Arena *arena, const Volume *anatomy) {
    SCRATCH(scratch);
    Volume coarse = coarsened(&scratch, anatomy);
    float level = skin_level(&coarse);
    if (!(level > 0)) return (Mesh){0};
    const uint8_t *is_head =
        flood_largest_piece(&scratch, &coarse.grid, hidden_from_outside(&scratch, &coarse, level));

    /* Values near the level are kept, since they place the surface between the voxels. */
    size_t count = grid_count(&coarse.grid);
    float *solid = arena_array(&scratch, float, count);
    for (size_t v = 0; v < count; v++) {
        float value = coarse.values[v];
        if (is_head[v])
            solid[v] = value > level ? min_float(value, 3 * level) : 2 * level;
        else
            solid[v] = value > level ? 0 : max_float(value, 0);
    }
    return isosurface_extract(arena, &(Volume){coarse.grid, solid},
                              (IsosurfaceOptions){level, SMOOTHING_ROUNDS});
}
