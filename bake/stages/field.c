/* The blur and the distance transform are both separable (Saito and Toriwaki 1994): one pass along
 * each axis, comparing a block of the array with itself shifted, which vectorises on every axis.
 * The distance costs the voxels times its reach. */
#include "bake/stages/field.h"

#include <string.h>

#include "bake/stages/flood.h"

Grid field_grid(Box box, float voxel_mm) {
    Grid grid = {.world_from_voxel =
                     affine_scale_and_shift(vec3_of(voxel_mm, voxel_mm, voxel_mm), box.low)};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = (int)ceilf(box_size(box).raw[axis] / voxel_mm) + 1;
    return grid;
}

/* Four corners of a tetrahedron stand for the whole voxel. */
static float sample_over_voxel(const Volume *volume, const Affine *source_from_voxel, Vec3 voxel) {
    static const Vec3 corners[] = {{{1, 1, 1}}, {{1, -1, -1}}, {{-1, 1, -1}}, {{-1, -1, 1}}};
    float sum = 0;
    for (size_t c = 0; c < COUNT_OF(corners); c++)
        sum += volume_sample(volume,
                             affine_point(source_from_voxel, vec3_step(voxel, corners[c], 0.2f)));
    return sum / 4;
}

float *field_resample(Arena *arena, const Volume *volume, const Grid *grid) {
    Affine source_from_voxel =
        affine_multiply(affine_inverse(volume->grid.world_from_voxel), grid->world_from_voxel);
    bool is_finer = fabs(affine_determinant(source_from_voxel)) > 2;
    float *values = arena_array(arena, float, grid_count(grid));
#pragma omp parallel for
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++)
            for (int i = 0; i < grid->size[0]; i++) {
                Vec3 voxel = vec3_of(i, j, k);
                values[grid_index(grid, i, j, k)] =
                    is_finer ? sample_over_voxel(volume, &source_from_voxel, voxel)
                             : volume_sample(volume, affine_point(&source_from_voxel, voxel));
            }
    return values;
}

static void blur_along(const Grid *grid, int axis, const float *from, float *to) {
    size_t step = grid_stride(grid, axis), block = step * (size_t)grid->size[axis];
    for (size_t start = 0; start < grid_count(grid); start += block) {
#pragma omp simd
        for (size_t at = start + step; at < start + block - step; at++)
            to[at] = 0.5f * from[at] + 0.25f * (from[at - step] + from[at + step]);
    }
}

void field_blur(const Grid *grid, float *values, int rounds) {
    SCRATCH(scratch);
    float *before = arena_array(&scratch, float, grid_count(grid));
    for (int pass = 0; pass < 3 * rounds; pass++) {
        memcpy(before, values, grid_count(grid) * sizeof *values);
        blur_along(grid, pass % 3, before, values);
    }
}

static void reach_along(const Grid *grid, int axis, int reach, const float *from, float *to) {
    size_t step = grid_stride(grid, axis), block = step * (size_t)grid->size[axis];
    for (size_t start = 0; start < grid_count(grid); start += block)
        for (int offset = 1; offset <= reach && offset < grid->size[axis]; offset++) {
            size_t shift = (size_t)offset * step, end = start + block - shift;
            float square = (float)(offset * offset);
#pragma omp simd
            for (size_t at = start; at < end; at++)
                to[at] = min_float(to[at], from[at + shift] + square);
#pragma omp simd
            for (size_t at = start; at < end; at++)
                to[at + shift] = min_float(to[at + shift], from[at] + square);
        }
}

float *field_distance_mm(Arena *arena, const Grid *grid, const uint8_t *seeds, float reach_mm) {
    SCRATCH(scratch);
    size_t count = grid_count(grid);
    float voxel_mm = field_voxel_mm(grid), reach = reach_mm / voxel_mm;
    float *squares = arena_array(arena, float, count),
          *before = arena_array(&scratch, float, count);
    for (size_t at = 0; at < count; at++) squares[at] = seeds[at] ? 0 : reach * reach;
    for (int axis = 0; axis < 3; axis++) {
        memcpy(before, squares, count * sizeof *squares);
        reach_along(grid, axis, (int)reach, before, squares);
    }
    for (size_t at = 0; at < count; at++) squares[at] = voxel_mm * sqrtf(squares[at]);
    return squares;
}

uint8_t *field_largest_body(Arena *arena, const Grid *grid, const uint8_t *mask, float radius_mm) {
    SCRATCH(scratch);
    size_t count = grid_count(grid);
    float regrowth_mm = radius_mm + field_voxel_mm(grid),
          reach_mm = regrowth_mm + field_voxel_mm(grid);
    uint8_t *marks = arena_array(arena, uint8_t, count);
    for (size_t at = 0; at < count; at++) marks[at] = !mask[at];
    const float *depth_mm = field_distance_mm(&scratch, grid, marks, reach_mm);
    for (size_t at = 0; at < count; at++) marks[at] = depth_mm[at] > radius_mm;
    const uint8_t *core = flood_largest_piece(&scratch, grid, marks);
    const float *to_core_mm = field_distance_mm(&scratch, grid, core, reach_mm);
    for (size_t at = 0; at < count; at++) marks[at] = mask[at] && to_core_mm[at] <= regrowth_mm;
    return marks;
}
