/* Every judgement here is a rule of thumb, and its numbers are stated where they are used.
 *
 * Cost: a radix sort of the values, and for a map that does not fill the brain a look at each
 * voxel's six neighbours. */
#include "bake/stages/maps/map_values.h"

#include <string.h>

#include "common/count.h"
#include "common/sorting.h"

/* As shares of the brain's volume. */
static const double SPARSE_COVER = 0.25, FULL_COVER = 0.6;

/* ---- Sizes in order ---- */

/* Positive floats sort as their bits do. */
static void sort_sizes(float *sizes, size_t count) {
    SCRATCH(scratch);
    uint32_t *from = arena_copy(&scratch, sizes, count, sizeof *sizes);
    uint32_t *to = arena_array(&scratch, uint32_t, count);
    for (int shift = 0; shift < 32; shift += 8) {
        size_t starts[257] = {0};
        for (size_t n = 0; n < count; n++) starts[(from[n] >> shift & 255) + 1]++;
        for (int digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
        for (size_t n = 0; n < count; n++) to[starts[from[n] >> shift & 255]++] = from[n];
        uint32_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (count) memcpy(sizes, from, count * sizeof *sizes);
}

MapValues map_values_survey(Arena *arena, const Volume *volume) {
    MapValues values = {*volume, .is_whole = true};
    LIST(float) sizes = {0};
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++) {
        float value = volume->values[index];
        if (!value_is_data(value)) continue;
        list_push(arena, &sizes, fabsf(value));
        values.lowest = min_float(values.lowest, value);
        values.highest = max_float(values.highest, value);
        values.is_whole = values.is_whole && value == roundf(value);
    }
    if (sizes.count) sort_sizes(sizes.items, sizes.count);
    values.sizes = sizes.items;
    values.count = sizes.count;
    return values;
}

float map_values_quantile(const MapValues *values, double share) {
    return values->sizes[min_size((size_t)(share * (double)values->count), values->count - 1)];
}

/* The same map without the sizes under `least`. */
static MapValues from_size(MapValues values, float least) {
    size_t low = 0;
    for (size_t high = values.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (values.sizes[middle] < least)
            low = middle + 1;
        else
            high = middle;
    }
    values.sizes += low;
    values.count -= low;
    return values;
}

static double cover_of(const MapValues *values, double brain_mm3) {
    const Grid *grid = &values->volume.grid;
    return (double)values->count * grid_voxel_mm3(grid) / brain_mm3;
}

bool map_values_fill_brain(const MapValues *values, double brain_mm3) {
    return cover_of(values, brain_mm3) > FULL_COVER ||
           (double)values->count > 0.9 * (double)grid_count(&values->volume.grid);
}

/* ---- Neighbours ---- */

enum { FACE_COUNT = 6 };

/* The voxels that share a face with this one. Returns their count. */
static int face_neighbors(const Grid *grid, size_t index, size_t neighbors[FACE_COUNT]) {
    int count = 0;
    for (int axis = 0; axis < 3; axis++) {
        size_t stride = grid_stride(grid, axis), at = index / stride % (size_t)grid->size[axis];
        if (at > 0) neighbors[count++] = index - stride;
        if (at + 1 < (size_t)grid->size[axis]) neighbors[count++] = index + stride;
    }
    return count;
}

/* The first few serve for all. */
static int site_neighbors(const Sites *sites, size_t site, size_t neighbors[FACE_COUNT]) {
    int count = 0;
    for (uint32_t n = sites->offsets[site]; n < sites->offsets[site + 1] && count < FACE_COUNT; n++)
        neighbors[count++] = sites->neighbors[n];
    return count;
}

static float data_or_zero(float value) {
    return isnan(value) ? 0 : value;
}

/* ---- Whole numbers ---- */

bool map_values_are_counts(const MapValues *values) {
    return values->count && values->is_whole && values->lowest == 0 && values->sizes[0] == 1;
}

/* Regions are flat, and so are the terraces of a map of counts. But a terrace steps down to the
 * next number or two, and a region to 0 or to any other. */
bool map_values_are_regions(const MapValues *values) {
    if (!values->count || !values->is_whole || values->lowest < 0 ||
        values->highest > DRAWN_MAX_STEP)
        return false;
    SCRATCH(scratch);
    const Volume *volume = &values->volume;
    struct {
        size_t steps, gentle_steps;
    } *numbers = arena_alloc(&scratch, DRAWN_MAX_STEP + 1, sizeof *numbers);
    size_t pairs = 0, equal_pairs = 0, neighbors[FACE_COUNT];
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++) {
        float value = volume->values[index];
        if (!value_is_data(value)) continue;
        for (int n = values->sites ? site_neighbors(values->sites, index, neighbors)
                                   : face_neighbors(&volume->grid, index, neighbors);
             n-- > 0;) {
            float beside = data_or_zero(volume->values[neighbors[n]]);
            pairs += beside != 0;
            equal_pairs += beside == value;
            numbers[(int)value].steps += beside < value;
            numbers[(int)value].gentle_steps += beside < value && beside > 0 && value - beside <= 2;
        }
    }
    size_t used = 0, terraces = 0;
    for (int number = (int)values->sizes[0] + 1; number <= DRAWN_MAX_STEP; number++) {
        used += numbers[number].steps > 0;
        terraces += 2 * numbers[number].gentle_steps > numbers[number].steps;
    }
    return 2 * equal_pairs >= pairs && 2 * terraces < used;
}

/* ---- Earlier thresholds ---- */

/* What a few stray voxels cannot move. */
static float strong_size(const MapValues *values) {
    return values->sizes[values->count - 1 - min_size(values->count / 100, 20)];
}

/* A threshold leaves no values near 0, and many just above the cut. An accuracy or a scan has none
 * near 0 either, but thins out towards its weakest. */
static bool has_gap(const MapValues *values, CutEvidence evidence) {
    float least = values->sizes[0], median = map_values_quantile(values, 0.5);
    if (least < (evidence.least_cut > 0 ? evidence.least_cut : 0.1f * median)) return false;
    bool is_sharp = map_values_quantile(values, 0.05) - least <= 0.3f * (median - least);
    if (values->lowest <= -least && values->highest >= least && !values->is_whole && is_sharp)
        return true;
    return !map_values_fill_brain(values, evidence.brain_mm3) &&
           (is_sharp || cover_of(values, evidence.brain_mm3) < SPARSE_COVER);
}

/* Reslicing turns a blob's edge into a ramp from 0 to the old cut, and the old outline lies half
 * way up. The old cut is taken as seven tenths of the median of what is kept. */
static float half_way_up(const MapValues *values) {
    float cut = strong_size(values) / 2;
    for (;;) {
        MapValues kept = from_size(*values, cut);
        float lower = 0.35f * map_values_quantile(&kept, 0.5);
        if (!(lower < cut)) return cut;
        cut = lower;
    }
}

typedef struct {
    double sign_changes; /* the share of neighbours with data whose signs differ */
    bool has_weak_rim;   /* the voxels under the cut and those beside no data are much the same */
} Texture;

static Texture texture_of(const Volume *volume, float cut) {
    size_t pairs = 0, changes = 0, rim = 0, weak = 0, both = 0, neighbors[FACE_COUNT];
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++) {
        float value = volume->values[index];
        if (!value_is_data(value)) continue;
        bool is_rim = false, is_weak = fabsf(value) < cut;
        for (int n = face_neighbors(&volume->grid, index, neighbors); n-- > 0;) {
            float beside = data_or_zero(volume->values[neighbors[n]]);
            is_rim |= beside == 0;
            pairs += beside != 0;
            changes += beside != 0 && (beside < 0) != (value < 0);
        }
        rim += is_rim;
        weak += is_weak;
        both += is_rim && is_weak;
    }
    return (Texture){(double)changes / fmax((double)pairs, 1),
                     2 * both > rim && 5 * both > 2 * weak};
}

/* Splines and sincs ring: they leave dust of both signs, whose sizes span many powers of ten.
 * Trilinear reslicing leaves only a thin, weak rim. This is weaker evidence than a gap, so the old
 * cut must be well above the least. */
static float resliced_cut(const MapValues *values, CutEvidence evidence) {
    float cut = half_way_up(values);
    MapValues kept = from_size(*values, cut), solid = from_size(*values, cut / 5);
    if (cut < 0.8f * evidence.least_cut || cover_of(&solid, evidence.brain_mm3) > SPARSE_COVER)
        return 0;
    Texture texture = texture_of(&values->volume, cut);
    bool rings = texture.sign_changes > 0.05 && map_values_quantile(values, 0.5) < cut / 5 &&
                 map_values_quantile(values, 0.25) < 0.15f * map_values_quantile(values, 0.75);
    bool has_ramp =
        texture.sign_changes < 0.01 && texture.has_weak_rim && 5 * kept.count > values->count;
    bool could_be_noise = evidence.has_one_sign && evidence.told == CUT_UNTOLD;
    return rings || (has_ramp && !could_be_noise) ? cut : 0;
}

EarlierCut map_values_earlier_cut(const MapValues *values, CutEvidence evidence) {
    if (!values->count) return (EarlierCut){0};
    if (has_gap(values, evidence)) return (EarlierCut){values->sizes[0]};
    MapValues clean = from_size(*values, 1e-5f * strong_size(values)); /* of rounding errors */
    if (has_gap(&clean, evidence)) return (EarlierCut){clean.sizes[0]};

    float cut = values->sites ? 0 : resliced_cut(values, evidence);
    if (cut > 0) return (EarlierCut){cut, true};
    bool is_told =
        evidence.told == CUT_CERTAIN ||
        (evidence.told == CUT_HINTED && !map_values_fill_brain(&clean, evidence.brain_mm3));
    return (EarlierCut){is_told ? clean.sizes[0] : 0};
}

float map_values_weakest(const Volume *volume, float sign, float least) {
    float weakest = INFINITY;
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++) {
        float size = sign * volume->values[index];
        if (size > 0 && size >= least) weakest = min_float(weakest, size);
    }
    return isinf(weakest) ? 0 : weakest;
}

/* ---- What drawing needs ---- */

/* A peak rises from its neighbours by degrees. So the strongest few are outliers if they are over
 * twice the next, and any is that is five times what 95% of the active voxels reach. */
float map_values_top(const Volume *volume, float sign, float threshold) {
    SCRATCH(scratch);
    LIST(float) active = {0};
    float strongest = 0;
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++) {
        float size = sign * volume->values[index];
        if (!(size > 0 && isfinite(size))) continue;
        strongest = max_float(strongest, size);
        if (size >= threshold) list_push(&scratch, &active, size);
    }
    if (!active.count) return strongest;
    sort_sizes(active.items, active.count);
    size_t last = active.count - 1, top = last, few = min_size(3 + last / 50, groups_of(last, 2));
    for (size_t n = last; n > last - few; n--)
        if (active.items[n] > 2 * active.items[n - 1]) top = n - 1;
    while (active.items[top] > 5 * active.items[last - last / 20]) top--;
    return active.items[top];
}

void map_values_span(const Volume *volume, double share, float span[2]) {
    SCRATCH(scratch);
    LIST(float) data = {0};
    for (size_t index = 0, count = grid_count(&volume->grid); index < count; index++)
        if (value_is_data(volume->values[index])) list_push(&scratch, &data, volume->values[index]);
    span[0] = span[1] = 0;
    if (!data.count) return;
    floats_sort(data.items, data.count);
    size_t left_out = (size_t)(share * (double)data.count);
    float low = data.items[left_out], high = data.items[data.count - 1 - left_out];
    bool spans_zero = low < 0 && high > 0;
    span[1] = spans_zero ? max_float(-low, high) : high;
    span[0] = spans_zero ? -span[1] : low;
}

/* The active volume over its shadow, along each of the grid's axes. */
float map_values_depth_mm(const Volume *volume, Cutoffs cutoffs) {
    SCRATCH(scratch);
    const Grid *grid = &volume->grid;
    size_t count = grid_count(grid), active = 0, shadow[3] = {0};
    bool *is_met[3];
    for (int axis = 0; axis < 3; axis++)
        is_met[axis] = arena_array(&scratch, bool, count / (size_t)grid->size[axis]);
    for (size_t index = 0; index < count; index++) {
        if (!cutoffs_pass(cutoffs, volume->values[index])) continue;
        active++;
        for (int axis = 0; axis < 3; axis++) {
            size_t stride = grid_stride(grid, axis);
            size_t line = index / stride / (size_t)grid->size[axis] * stride + index % stride;
            shadow[axis] += !is_met[axis][line];
            is_met[axis][line] = true;
        }
    }
    float depth_mm = 0;
    for (int axis = 0; axis < 3 && active; axis++)
        depth_mm += (float)active / (float)shadow[axis] * grid_edge_mm(grid, axis) / 3;
    return depth_mm;
}

/* ---- Underflow ---- */

/* Works along lines of voxels, since a core at the mask's edge is not enclosed all round. */
void map_values_restore_underflow(const Volume *p, float *levels) {
    const float near_floor = 14, very_strong = 10; /* 1 - cdf has no digits left under 1e-16 */
    const Grid *grid = &p->grid;
    size_t count = grid_count(grid);
    bool may_underflow = false;
    for (size_t index = 0; index < count; index++)
        may_underflow |= fabsf(levels[index]) > near_floor;
    for (size_t start = 0; may_underflow && start < count; start++) {
        if (p->values[start] == 0 || !(fabsf(levels[start]) > very_strong)) continue;
        for (int axis = 0; axis < 3; axis++) {
            size_t stride = grid_stride(grid, axis), size = (size_t)grid->size[axis];
            size_t last = start + (size - 1 - start / stride % size) * stride, end = start + stride;
            while (end <= last && p->values[end] == 0) end += stride;
            if (end > last || !(copysignf(1, levels[start]) * levels[end] > very_strong)) continue;
            for (size_t at = start + stride; at < end; at += stride)
                levels[at] = copysignf(INFINITY, levels[start]);
        }
    }
}
