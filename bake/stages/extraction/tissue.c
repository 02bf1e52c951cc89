/* Two-means clustering of the intensities (Ridler and Calvard 1978), with fluid left out as
 * whatever is under half as bright as white matter. The bias field is the local mean of white
 * matter, by normalised convolution on a coarse grid. A few passes over the voxels. */
#include "bake/stages/extraction/tissue.h"

#include "bake/stages/field.h"

enum { SAMPLE_STRIDE = 29, CLUSTER_ROUNDS = 12, BIAS_CELL_VOXELS = 8, BIAS_BLUR_ROUNDS = 4 };

static const float DARKEST_TISSUE = 0.45f, BRIGHTEST_TISSUE = 1.5f; /* as shares of white matter */
static const float PEAK_WINDOW = 0.3f;                              /* as a share of the contrast */

typedef struct {
    float gray, white;
} Levels;

static float mean_between(const float *values, size_t count, float low, float high) {
    double sum = 0, found = 0;
    for (size_t at = 0; at < count; at += SAMPLE_STRIDE) {
        if (!(values[at] > low && values[at] <= high)) continue;
        sum += values[at];
        found++;
    }
    return found ? (float)(sum / found) : low;
}

static float between(Levels levels) {
    return (levels.gray + levels.white) / 2;
}

/* Voxels of mixed tissue drag a class's mean off its peak; mean shift climbs back. */
static float climb(const float *values, size_t count, float level, float window) {
    for (int round = 0; round < CLUSTER_ROUNDS; round++) {
        float mean = mean_between(values, count, level - window, level + window);
        if (mean > level - window) level = mean;
    }
    return level;
}

static Levels find_levels(const float *values, size_t count) {
    float mean = mean_between(values, count, 0, INFINITY);
    Levels levels = {mean, mean_between(values, count, mean, 2 * mean)};
    for (int round = 0; round < CLUSTER_ROUNDS; round++)
        levels =
            (Levels){mean_between(values, count, DARKEST_TISSUE * levels.white, between(levels)),
                     mean_between(values, count, between(levels), BRIGHTEST_TISSUE * levels.white)};
    float window = PEAK_WINDOW * (levels.white - levels.gray);
    return (Levels){climb(values, count, levels.gray, window),
                    climb(values, count, levels.white, window)};
}

static void remove_bias(const Grid *grid, float *values, Levels levels) {
    SCRATCH(scratch);
    const float prior_weight = 5; /* voxels' worth of no bias, for where there is no white matter */
    float cell_mm = BIAS_CELL_VOXELS * field_voxel_mm(grid);
    Grid cells = field_grid(box_padded(grid_bounds(grid), cell_mm), cell_mm);
    Affine cell_from_voxel =
        affine_multiply(affine_inverse(cells.world_from_voxel), grid->world_from_voxel);
    float *sum = arena_array(&scratch, float, grid_count(&cells));
    float *weight = arena_array(&scratch, float, grid_count(&cells));
    for (size_t at = 0, cell; at < grid_count(grid); at++) {
        if (values[at] < between(levels) || values[at] > BRIGHTEST_TISSUE * levels.white ||
            !grid_nearest(&cells, affine_point(&cell_from_voxel, grid_voxel(grid, at)), &cell))
            continue;
        sum[cell] += values[at] / levels.white;
        weight[cell]++;
    }
    field_blur(&cells, sum, BIAS_BLUR_ROUNDS);
    field_blur(&cells, weight, BIAS_BLUR_ROUNDS);
    for (size_t cell = 0; cell < grid_count(&cells); cell++)
        sum[cell] = (weight[cell] + prior_weight) / (sum[cell] + prior_weight);
    const float *gain = field_resample(&scratch, &(Volume){cells, sum}, grid);
    for (size_t at = 0; at < grid_count(grid); at++) values[at] *= gain[at];
}

/* In a T1 image the outer few millimetres have less of the bright class than the rest. */
static bool is_brighter_inside(const Grid *grid, const float *values, Levels levels,
                               float unit_mm) {
    SCRATCH(scratch);
    uint8_t *is_outside = arena_array(&scratch, uint8_t, grid_count(grid));
    for (size_t at = 0; at < grid_count(grid); at++) is_outside[at] = !(values[at] > 0);
    const float *depth_mm = field_distance_mm(&scratch, grid, is_outside, 6 * unit_mm);
    double bright[2] = {0}, all[2] = {0};
    for (size_t at = 0; at < grid_count(grid); at++) {
        if (depth_mm[at] < 2 * unit_mm) continue;
        bool is_deep = depth_mm[at] > 5 * unit_mm;
        all[is_deep]++;
        bright[is_deep] += values[at] > between(levels);
    }
    return bright[1] * all[0] > bright[0] * all[1];
}

Tissue tissue_normalize(Arena *arena, const Volume *image, float unit_mm) {
    size_t count = grid_count(&image->grid);
    Tissue tissue = {.values = arena_copy(arena, image->values, count, sizeof(float))};
    Levels levels = find_levels(tissue.values, count);
    tissue.is_t1 = levels.white > 1.02f * levels.gray && levels.gray > 0 &&
                   is_brighter_inside(&image->grid, tissue.values, levels, unit_mm);
    if (!tissue.is_t1) return tissue;
    for (int round = 0; round < 2; round++) {
        remove_bias(&image->grid, tissue.values, levels);
        levels = find_levels(tissue.values, count);
    }
    float contrast = max_float(levels.white - levels.gray, 0.02f * levels.gray);
    for (size_t at = 0; at < count; at++)
        tissue.values[at] = (tissue.values[at] - levels.gray) / contrast;
    tissue.background = -levels.gray / contrast;
    tissue.white_level = between(levels);
    return tissue;
}
