/* Resamples a map for drawing, with Catmull-Rom cubics along one axis after the other (Jainek 2007,
 * section 5.2).
 *
 * Departures: the grid is cropped to the data and made as fine as TARGET_VOXEL_MM, not rounded to
 * powers of two; the cubic's ringing may neither change a value's sign nor make it active; voxels
 * without data beside a blob are filled first, since interpolating down to 0 would shave half a
 * voxel off it; and active voxels that fall between the new ones are put back.
 *
 * Cost: about 10 multiplications for each voxel of the result. */
#include "common/drawn_volume.h"

#include <float.h>

#include "common/crop.h"

static const float TARGET_VOXEL_MM = 4.0f / 3, MOST_REFINEMENT = 4, MOST_VOXELS = 4e6f;

/* One voxel for the filling, and two for the cubic to reach 0. */
enum { MARGIN = 3 };

typedef struct {
    Grid grid;
    float *values;
} Working;

static Working crop_to_data(Arena *arena, const Volume *source, float ceiling) {
    SCRATCH(scratch);
    size_t count = grid_count(&source->grid);
    float *values = arena_array(&scratch, float, count);
    for (size_t index = 0; index < count; index++) {
        float value = source->values[index];
        if (fabsf(value) > ceiling) value = copysignf(ceiling, value);
        values[index] = isfinite(value) ? value : 0;
    }
    Box box = box_padded(volume_extent(&(Volume){source->grid, values}), MARGIN);
    return (Working){grid_cropped(&source->grid, box),
                     values_cropped(arena, &source->grid, values, sizeof(float), box)};
}

/* Gives each empty voxel beside an active one that voxel's mirror image in the threshold, so that
 * the two cross the threshold half way. */
static void fill_beside_blobs(Working *volume, Cutoffs cutoffs) {
    SCRATCH(scratch);
    const Grid *grid = &volume->grid;
    size_t count = grid_count(grid), strides[3] = {1, grid_stride(grid, 1), grid_stride(grid, 2)};
    const float *before = arena_copy(&scratch, volume->values, count, sizeof(float));
    for (size_t index = strides[2]; index < count - strides[2]; index++) {
        if (before[index] != 0) continue;
        float strongest = 0;
        for (int face = 0; face < 6; face++) {
            float beside = before[face & 1 ? index + strides[face / 2] : index - strides[face / 2]];
            if (fabsf(beside) > fabsf(strongest)) strongest = beside;
        }
        if (!cutoffs_pass(cutoffs, strongest)) continue;
        float threshold = cutoffs_for(cutoffs, strongest);
        float mirrored = clamp_float(2 * threshold - fabsf(strongest), 0, 0.9f * threshold);
        volume->values[index] = copysignf(mirrored, strongest);
    }
}

/* The four samples around one point of an axis, and their weights. */
typedef struct {
    size_t at[4];
    float weight[4];
} Taps;

static Taps catmull_rom_taps(double position, int size) {
    int base = (int)position;
    float t = (float)(position - base), u = 1 - t;
    Taps taps = {.weight = {-0.5f * t * u * u, u * (1 + t - 1.5f * t * t),
                            t * (1 + u - 1.5f * u * u), -0.5f * u * t * t}};
    for (int tap = 0; tap < 4; tap++) taps.at[tap] = (size_t)clamp_int(base - 1 + tap, 0, size - 1);
    return taps;
}

/* As far as a cubic may overshoot the stronger of the two samples that it lies between. */
static float most_size(float stronger, float cutoff) {
    if (stronger <= 0) return 0;
    return stronger >= cutoff ? FLT_MAX : max_float(stronger, 0.99f * cutoff);
}

static void interpolate_run(const float *from, const Taps *taps, size_t run, Cutoffs cutoffs,
                            float *restrict to) {
    const float *a = from + taps->at[0] * run, *b = from + taps->at[1] * run;
    const float *c = from + taps->at[2] * run, *d = from + taps->at[3] * run;
    const float *weight = taps->weight;
    for (size_t n = 0; n < run; n++) {
        float value = weight[0] * a[n] + weight[1] * b[n] + weight[2] * c[n] + weight[3] * d[n];
        to[n] = clamp_float(value, -most_size(-min_float(b[n], c[n]), cutoffs.negative),
                            most_size(max_float(b[n], c[n]), cutoffs.positive));
    }
}

static Working refine_axis(Arena *arena, Working coarse, int axis, float factor, Cutoffs cutoffs) {
    SCRATCH(scratch);
    int old_size = coarse.grid.size[axis], size = (int)ceilf((float)(old_size - 1) * factor) + 1;
    Vec3 scale = vec3_of(1, 1, 1);
    scale.raw[axis] = 1 / factor;
    Working fine = coarse;
    fine.grid.size[axis] = size;
    fine.grid.world_from_voxel =
        affine_multiply(coarse.grid.world_from_voxel, affine_scale_and_shift(scale, (Vec3){0}));
    fine.values = arena_array(arena, float, grid_count(&fine.grid));

    Taps *taps = arena_array(&scratch, Taps, size);
    for (int n = 0; n < size; n++) taps[n] = catmull_rom_taps((double)n / factor, old_size);
    size_t run = grid_stride(&coarse.grid, axis);
    size_t lines = grid_count(&coarse.grid) / run / (size_t)old_size;
    for (size_t line = 0; line < lines; line++)
        for (size_t n = 0; n < (size_t)size; n++)
            interpolate_run(coarse.values + line * (size_t)old_size * run, &taps[n], run, cutoffs,
                            fine.values + (line * (size_t)size + n) * run);
    return fine;
}

/* In halves, so that at least every other source voxel is met exactly. */
static Vec3 refinement(const Grid *grid) {
    for (float target_mm = TARGET_VOXEL_MM;; target_mm *= 1.1f) {
        Vec3 factor;
        for (int axis = 0; axis < 3; axis++) {
            float voxel_mm = grid_edge_mm(grid, axis);
            factor.raw[axis] =
                clamp_float(roundf(2 * voxel_mm / target_mm) / 2, 1, MOST_REFINEMENT);
        }
        float growth = factor.x * factor.y * factor.z;
        if (growth == 1 || growth * (float)grid_count(grid) <= MOST_VOXELS) return factor;
    }
}

/* The eight voxels around a point: four rows of two. */
typedef struct {
    size_t rows[4];
    float row_weights[4], along;
} Cell;

static inline bool cell_around(const Grid *grid, Vec3 voxel, Cell *cell) {
    int base[3];
    Vec3 part;
    for (int axis = 0; axis < 3; axis++) {
        if (!(voxel.raw[axis] >= 0 && voxel.raw[axis] < (float)(grid->size[axis] - 1)))
            return false;
        base[axis] = (int)voxel.raw[axis];
        part.raw[axis] = voxel.raw[axis] - (float)base[axis];
    }
    cell->along = part.x;
    for (int row = 0; row < 4; row++) {
        int j = row & 1, k = row >> 1;
        cell->rows[row] = grid_index(grid, base[0], base[1] + j, base[2] + k);
        cell->row_weights[row] = (j ? part.y : 1 - part.y) * (k ? part.z : 1 - part.z);
    }
    return true;
}

static Working bent(Arena *arena, const Working *straight, const Warp *warp) {
    Grid grid = grid_cropped(&straight->grid, warp_bent_voxels(warp, &straight->grid));
    Affine voxel_from_world = affine_inverse(straight->grid.world_from_voxel);
    float *values = arena_array(arena, float, grid_count(&grid));
    const Volume source = {straight->grid, straight->values};
    for (int k = 1; k + 1 < grid.size[2]; k++)
        for (int j = 1; j + 1 < grid.size[1]; j++)
            for (int i = 1; i + 1 < grid.size[0]; i++) {
                Vec3 place =
                    warp_unbend(warp, affine_point(&grid.world_from_voxel, vec3_of(i, j, k)));
                values[grid_index(&grid, i, j, k)] =
                    volume_sample(&source, affine_point(&voxel_from_world, place));
            }
    return (Working){grid, values};
}

/* ---- Putting back what fell between the voxels ---- */

static float size_at(const Working *volume, const Cell *cell, float sign, float most) {
    float sum = 0;
    for (int row = 0; row < 4; row++) {
        const float *pair = volume->values + cell->rows[row];
        sum += cell->row_weights[row] * ((1 - cell->along) * min_float(sign * pair[0], most) +
                                         cell->along * min_float(sign * pair[1], most));
    }
    return sum;
}

/* Moves a voxel that share of the way up to `value`, unless it is active with the other sign. */
static void raise_voxel(float *voxel, float value, float share, Cutoffs cutoffs) {
    bool is_other_sign = (*voxel < 0) != (value < 0);
    if (is_other_sign ? !cutoffs_pass(cutoffs, *voxel) : fabsf(*voxel) < fabsf(value))
        *voxel = share < 1 ? *voxel + share * (value - *voxel) : value;
}

/* Until the centre has the size `wanted`, which is at most the value's. */
static void raise_center(Working *fine, Vec3 center, float value, float wanted, Cutoffs cutoffs) {
    Cell cell;
    if (!cell_around(&fine->grid, center, &cell)) return;
    float sign = copysignf(1, value), size = fabsf(value);
    float lack = wanted - size_at(fine, &cell, sign, FLT_MAX);
    if (lack <= 0) return;
    float share = lack / (size - size_at(fine, &cell, sign, size));
    for (int corner = 0; corner < 8; corner++)
        if (cell.row_weights[corner / 2] * (corner & 1 ? cell.along : 1 - cell.along) > 0)
            raise_voxel(&fine->values[cell.rows[corner / 2] + (corner & 1)], value, share, cutoffs);
}

/* A peak that is barely active would be a point, which no ray meets. */
static void widen_peak(Working *fine, Vec3 center, Vec3 factor, float value, Cutoffs cutoffs) {
    bool is_wide = true;
    for (int face = 0; face < 6; face++) {
        Vec3 axis = vec3_axis(face / 2);
        Cell cell;
        if (cell_around(&fine->grid,
                        vec3_step(center, axis, (face & 1 ? 0.3f : -0.3f) * vec3_dot(axis, factor)),
                        &cell))
            is_wide &=
                size_at(fine, &cell, copysignf(1, value), FLT_MAX) >= cutoffs_for(cutoffs, value);
    }
    if (is_wide) return;
    for (int k = (int)ceilf(center.z - 1); k <= (int)(center.z + 1); k++)
        for (int j = (int)ceilf(center.y - 1); j <= (int)(center.y + 1); j++)
            for (int i = (int)ceilf(center.x - 1); i <= (int)(center.x + 1); i++)
                raise_voxel(&fine->values[grid_index(&fine->grid, i, j, k)], value, 1, cutoffs);
}

static bool is_peak(const Working *volume, size_t index) {
    float value = volume->values[index], sign = copysignf(1, value);
    for (int axis = 0; axis < 3; axis++) {
        size_t stride = grid_stride(&volume->grid, axis);
        if (sign * volume->values[index - stride] >= sign * value ||
            sign * volume->values[index + stride] >= sign * value)
            return false;
    }
    return true;
}

static void restore_active(Working *fine, const Working *coarse, Vec3 factor, const Warp *warp,
                           Cutoffs cutoffs) {
    Affine fine_from_world = affine_inverse(fine->grid.world_from_voxel);
    Box inner = box_padded(grid_voxels(&fine->grid), -2);
    for (size_t index = 0, count = grid_count(&coarse->grid); index < count; index++) {
        float value = coarse->values[index];
        if (!cutoffs_pass(cutoffs, value)) continue;
        Vec3 at = grid_voxel(&coarse->grid, index);
        Vec3 center = vec3_of(at.x * factor.x, at.y * factor.y, at.z * factor.z);
        if (warp_exists(warp)) {
            center = affine_point(&fine_from_world, warp_voxel_place(warp, &coarse->grid, at));
            center = vec3_min(vec3_max(center, inner.low), inner.high);
        }
        bool is_top = is_peak(coarse, index);
        float half_way = fabsf(value) / 2 + cutoffs_for(cutoffs, value) / 2;
        raise_center(fine, center, value, is_top ? fabsf(value) : half_way, cutoffs);
        if (is_top) widen_peak(fine, center, factor, value, cutoffs);
    }
}

/* ---- Steps ---- */

static float peak_of(const Working *volume) {
    float peak = 0;
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++)
        peak = max_float(fabsf(volume->values[index]), peak);
    return peak;
}

/* Rounding takes no value across its cutoff. */
static DrawnVolume quantize(Arena *arena, Working fine, float unit, Cutoffs cutoffs) {
    size_t count = grid_count(&fine.grid);
    int16_t *steps = arena_array(arena, int16_t, count);
    for (size_t index = 0; index < count; index++) {
        float value = fine.values[index], cutoff = cutoffs_for(cutoffs, value);
        if (value == 0) continue;
        int step = (int)(min_float(fabsf(value) / unit, DRAWN_MAX_STEP) + 0.5f);
        step += (fabsf(value) >= cutoff) - ((float)step * unit >= cutoff);
        step = clamp_int(step, 0, DRAWN_MAX_STEP);
        steps[index] = (int16_t)(value < 0 ? -step : step);
    }
    return (DrawnVolume){fine.grid, steps, unit, bricks_of_steps(arena, &fine.grid, steps)};
}

DrawnVolume drawn_volume_of_levels(Arena *arena, const Volume *source, const Warp *warp,
                                   Cutoffs cutoffs, float ceiling) {
    SCRATCH(scratch);
    Working coarse = crop_to_data(&scratch, source, ceiling), fine = coarse;
    fine.values = arena_copy(&scratch, coarse.values, grid_count(&coarse.grid), sizeof(float));
    fill_beside_blobs(&fine, cutoffs);
    Vec3 factor = refinement(&fine.grid);
    for (int axis = 0; axis < 3; axis++)
        if (factor.raw[axis] > 1)
            fine = refine_axis(&scratch, fine, axis, factor.raw[axis], cutoffs);
    if (warp_exists(warp)) fine = bent(&scratch, &fine, warp);
    restore_active(&fine, &coarse, factor, warp, cutoffs);
    float unit = nextafterf(peak_of(&fine) / DRAWN_MAX_STEP, FLT_MAX);
    return quantize(arena, fine, clamp_float(unit, FLT_MIN, FLT_MAX / DRAWN_MAX_STEP), cutoffs);
}

DrawnVolume drawn_volume_of_regions(Arena *arena, const Volume *source, const Warp *warp) {
    SCRATCH(scratch);
    Working regions = crop_to_data(&scratch, source, INFINITY);

    regions.values =
        (float *)warp_nearest(&scratch, warp, &regions.grid, regions.values, sizeof(float));
    float unit = max_float(peak_of(&regions) / DRAWN_MAX_STEP, 1);
    DrawnVolume drawn = quantize(arena, regions, unit, (Cutoffs){1, 1});
    drawn.is_regions = true;
    return drawn;
}

/* ---- Sampling ---- */

static inline float row_share(const Cell *cell, int row, int first, int second) {
    return cell->row_weights[row] * ((float)first + cell->along * (float)(second - first));
}

float drawn_volume_sample(const DrawnVolume *volume, Vec3 voxel) {
    size_t nearest;
    if (volume->is_regions)
        return grid_nearest(&volume->grid, voxel, &nearest)
                   ? (float)volume->steps[nearest] * volume->unit
                   : 0;
    Cell cell;
    if (!cell_around(&volume->grid, voxel, &cell)) return 0;
    float sum = 0;
    for (int row = 0; row < 4; row++)
        sum +=
            row_share(&cell, row, volume->steps[cell.rows[row]], volume->steps[cell.rows[row] + 1]);
    return sum * volume->unit;
}

static float strongest_on(const DrawnVolume *volume, Vec3 from, Vec3 to) {
    enum { SAMPLES = 4 };
    float strongest = 0;
    for (int n = 0; n < SAMPLES; n++) {
        float value = drawn_volume_sample(volume, vec3_mix(from, to, (float)n / (SAMPLES - 1)));
        if (fabsf(value) > fabsf(strongest)) strongest = value;
    }
    return strongest;
}

static float mean_on(const DrawnVolume *volume, Vec3 from, Vec3 to) {
    enum { SAMPLES = 3 };
    if (vec3_distance(from, to) == 0) return NAN;
    float sum = 0;
    for (int n = 0; n < SAMPLES; n++)
        sum += drawn_volume_sample(volume, vec3_mix(from, to, ((float)n + 0.5f) / SAMPLES));
    return sum / SAMPLES;
}

float drawn_volume_across(const DrawnVolume *volume, RibbonValue kind, Vec3 from, Vec3 to) {
    bool is_mean = kind == RIBBON_MEAN && !volume->is_regions;
    return is_mean ? mean_on(volume, from, to) : strongest_on(volume, from, to);
}

float bytes_sample(const ByteVolume *volume, Vec3 voxel) {
    Cell cell;
    if (!cell_around(&volume->grid, voxel, &cell)) return 0;
    float sum = 0;
    for (int row = 0; row < 4; row++)
        sum += row_share(&cell, row, volume->values[cell.rows[row]],
                         volume->values[cell.rows[row] + 1]);
    return sum;
}
