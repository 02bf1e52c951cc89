/* Resamples a map for drawing, with Catmull-Rom cubics along one axis after the other (Jainek 2007,
 * section 5.2).
 *
 * Departures: the grid is cropped to the data and made as fine as TARGET_VOXEL_MM, not rounded to
 * powers of two; the cubic's ringing may not change a value's sign; and voxels without data beside
 * a blob are filled first, since interpolating down to 0 would shave half a voxel off it.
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

static Working crop_to_data(Arena *arena, const Volume *source) {
    Box box = box_padded(volume_extent(source), MARGIN);
    Working cropped = {grid_cropped(&source->grid, box),
                       values_cropped(arena, &source->grid, source->values, sizeof(float), box)};
    for (size_t index = 0, count = grid_count(&cropped.grid); index < count; index++)
        if (!value_is_data(cropped.values[index])) cropped.values[index] = 0;
    return cropped;
}

/* Gives each empty voxel beside an active one that voxel's mirror image in the threshold, so that
 * the two cross the threshold half way. */
static void fill_beside_blobs(Working *volume, float threshold) {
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
        if (strongest == 0 || fabsf(strongest) < threshold) continue;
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

static void interpolate_run(const float *from, const Taps *taps, size_t run, float *restrict to) {
    const float *a = from + taps->at[0] * run, *b = from + taps->at[1] * run;
    const float *c = from + taps->at[2] * run, *d = from + taps->at[3] * run;
    const float *weight = taps->weight;
    for (size_t n = 0; n < run; n++) {
        float value = weight[0] * a[n] + weight[1] * b[n] + weight[2] * c[n] + weight[3] * d[n];
        bool has_support = value > 0 ? max_float(b[n], c[n]) > 0 : min_float(b[n], c[n]) < 0;
        to[n] = has_support ? value : 0;
    }
}

static Working refine_axis(Arena *arena, Working coarse, int axis, float factor) {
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
            interpolate_run(coarse.values + line * (size_t)old_size * run, &taps[n], run,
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

static DrawnVolume quantize(Arena *arena, Working fine) {
    size_t count = grid_count(&fine.grid);
    float peak = 0;
    for (size_t index = 0; index < count; index++)
        peak = max_float(fabsf(fine.values[index]), peak);
    float unit = clamp_float(peak / DRAWN_MAX_STEP, FLT_MIN, FLT_MAX / DRAWN_MAX_STEP);
    int16_t *steps = arena_array(arena, int16_t, count);
    for (size_t index = 0; index < count; index++) {
        float step = clamp_float(fine.values[index] / unit, -DRAWN_MAX_STEP, DRAWN_MAX_STEP);
        steps[index] = (int16_t)(step + copysignf(0.5f, step));
    }
    return (DrawnVolume){fine.grid, steps, unit, bricks_of_steps(arena, &fine.grid, steps)};
}

DrawnVolume drawn_volume_make(Arena *arena, const Volume *source, float threshold) {
    SCRATCH(scratch);
    Working volume = crop_to_data(&scratch, source);
    fill_beside_blobs(&volume, threshold);
    Vec3 factor = refinement(&volume.grid);
    for (int axis = 0; axis < 3; axis++)
        if (factor.raw[axis] > 1) volume = refine_axis(&scratch, volume, axis, factor.raw[axis]);
    return quantize(arena, volume);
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

static inline float row_share(const Cell *cell, int row, int first, int second) {
    return cell->row_weights[row] * ((float)first + cell->along * (float)(second - first));
}

float drawn_volume_sample(const DrawnVolume *volume, Vec3 voxel) {
    Cell cell;
    if (!cell_around(&volume->grid, voxel, &cell)) return 0;
    float sum = 0;
    for (int row = 0; row < 4; row++)
        sum +=
            row_share(&cell, row, volume->steps[cell.rows[row]], volume->steps[cell.rows[row] + 1]);
    return sum * volume->unit;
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
