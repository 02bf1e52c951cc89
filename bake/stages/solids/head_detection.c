/* Tells a skull-stripped anatomy from a whole head, by three signs of a head: it is larger than any
 * brain; its neck or the noise around it runs out of the grid; and, going inwards, bright scalp
 * gives way to dark skull. One pass over the voxels.
 *
 * Of any other volume only the silhouette is judged, from about half a million samples. */
#include "bake/stages/solids/head_detection.h"

#include "bake/stages/labels/label_volume.h"
#include "common/sorting.h"

static const double LARGEST_BRAIN_MM3 = 2.6e6; /* MNI152's brain with a loose mask has 2.1e6 */
static const float SCALP_MM = 6, SKULL_MM = 13;

typedef struct {
    double sum[2], count[2]; /* at the depth of the scalp, and of the skull */
    size_t filled, rows, rows_leaving;
} Survey;

static bool is_tissue(float value) {
    return value > 0;
}

static void survey_from_end(const float *end, int step, int length, float step_mm, Survey *survey) {
    int first = 0;
    while (first < length && !is_tissue(end[first * step])) first++;
    survey->rows += first < length;
    survey->rows_leaving += first == 0;
    for (int at = first; at < length && (at - first) * step_mm < SKULL_MM; at++) {
        int layer = (at - first) * step_mm >= SCALP_MM;
        if (!is_tissue(end[at * step])) continue;
        survey->sum[layer] += end[at * step];
        survey->count[layer]++;
    }
}

bool anatomy_looks_stripped(const Volume *anatomy) {
    const Grid *grid = &anatomy->grid;
    int length = grid->size[0];
    float step_mm = grid_edge_mm(grid, 0);
    Survey survey = {0};
    for (size_t start = 0; start < grid_count(grid); start += (size_t)length) {
        const float *row = anatomy->values + start;
        for (int i = 0; i < length; i++) survey.filled += is_tissue(row[i]);
        survey_from_end(row, 1, length, step_mm, &survey);
        survey_from_end(row + length - 1, -1, length, step_mm, &survey);
    }
    bool has_scalp = survey.sum[0] * survey.count[1] > 1.1 * survey.sum[1] * survey.count[0];
    return survey.filled * grid_voxel_mm3(grid) < LARGEST_BRAIN_MM3 &&
           survey.rows_leaving < survey.rows / 10 && !has_scalp;
}

/* ---- Silhouettes ---- */

enum { SAMPLES_ACROSS = 96, DEPTHS = 48, SHORTEST_CHORD = 24 };

/* In the share of tissue. On three sides, brains and their maps reach 0.16, and heads 0.23 to 0.7.
 */
static const float SKULL_DIP = 0.21f;

static const float TISSUE_SHARE = 0.25f; /* of the mean contrast of what is clearly not air */

/* Every few voxels, with 0 for what is not finite. */
static Volume sampled(Arena *arena, const Volume *volume) {
    Grid grid;
    int step[3];
    for (int axis = 0; axis < 3; axis++) {
        step[axis] = 1 + (volume->grid.size[axis] - 1) / SAMPLES_ACROSS;
        grid.size[axis] = 1 + (volume->grid.size[axis] - 1) / step[axis];
    }
    grid.world_from_voxel =
        affine_multiply(volume->grid.world_from_voxel,
                        affine_scale_and_shift(vec3_of(step[0], step[1], step[2]), (Vec3){0}));
    float *values = arena_array(arena, float, grid_count(&grid)), *next = values;
    for (int k = 0; k < grid.size[2]; k++)
        for (int j = 0; j < grid.size[1]; j++)
            for (int i = 0; i < grid.size[0]; i++) {
                float value =
                    volume
                        ->values[grid_index(&volume->grid, i * step[0], j * step[1], k * step[2])];
                *next++ = isfinite(value) ? value : 0;
            }
    return (Volume){grid, values};
}

typedef LIST(float) ValueList;

/* The values along the grid's twelve edges, which a head leaves mostly to the air. They rise. */
static ValueList edge_values(Arena *arena, const Volume *volume) {
    const int *size = volume->grid.size;
    ValueList edges = {0};
    for (int axis = 0; axis < 3; axis++)
        for (int edge = 0; edge < 4; edge++) {
            int second = (axis + 1) % 3, third = (axis + 2) % 3, at[3];
            at[second] = edge % 2 * (size[second] - 1);
            at[third] = edge / 2 * (size[third] - 1);
            for (at[axis] = 0; at[axis] < size[axis]; at[axis]++)
                list_push(arena, &edges,
                          volume->values[grid_index(&volume->grid, at[0], at[1], at[2])]);
        }
    floats_sort(edges.items, edges.count);
    return edges;
}

/* Of the voxels that differ from the air by more than `least`; 0 if there are none. */
static double mean_contrast(const Volume *volume, float air, double least) {
    double sum = 0, count = 0;
    for (size_t at = 0; at < grid_count(&volume->grid); at++) {
        double contrast = fabs((double)volume->values[at] - air);
        if (contrast > least) sum += contrast, count++;
    }
    return count > 0 ? sum / count : 0;
}

/* Whole numbers on 0 may be labels, of which the lowest counts as much as the highest. */
static bool may_be_labels(const Volume *volume, float air) {
    bool is_whole = air == 0;
    for (size_t at = 0; is_whole && at < grid_count(&volume->grid); at++)
        is_whole = volume->values[at] == floorf(volume->values[at]);
    return is_whole;
}

static LabelVolume standing_out(Arena *arena, const Volume *volume, float air, double contrast) {
    uint16_t *is_tissue = arena_array(arena, uint16_t, grid_count(&volume->grid));
    for (size_t at = 0; at < grid_count(&volume->grid); at++)
        is_tissue[at] = fabs((double)volume->values[at] - air) > contrast;
    return (LabelVolume){volume->grid, is_tissue};
}

/* All 0 if much of the grid's edges would count as tissue. */
static LabelVolume clear_of_edges(Arena *arena, const Volume *volume, ValueList edges, float air,
                                  double contrast) {
    size_t not_air = 0;
    for (size_t i = 0; i < edges.count; i++)
        not_air += fabs((double)edges.items[i] - air) > contrast;
    return standing_out(arena, volume, air, 4 * not_air > edges.count ? INFINITY : contrast);
}

Silhouette silhouette_of_volume(Arena *arena, const Volume *volume) {
    SCRATCH(scratch);
    Volume samples = sampled(&scratch, volume);
    ValueList edges = edge_values(&scratch, &samples);
    float air = edges.count ? edges.items[edges.count / 2] : 0;
    double contrast = TISSUE_SHARE * mean_contrast(&samples, air, mean_contrast(&samples, air, -1));
    LabelVolume bright = clear_of_edges(arena, &samples, edges, air, contrast);
    if (!may_be_labels(&samples, air)) return (Silhouette){bright, bright};
    return (Silhouette){clear_of_edges(arena, &samples, edges, air, 0), bright};
}

static bool exceeds_brain(const LabelVolume *tissue) {
    SCRATCH(scratch);
    const uint16_t *is_enclosed = labels_enclosed(&scratch, tissue);
    size_t filled = 0;
    for (size_t at = 0; at < grid_count(&tissue->grid); at++) filled += is_enclosed[at];
    return (double)filled * grid_voxel_mm3(&tissue->grid) >= LARGEST_BRAIN_MM3;
}

/* A line of voxels, from its first tissue to its last. */
typedef struct {
    const uint16_t *first;
    ptrdiff_t stride;
    int length;
} Chord;

static Chord chord_of(const LabelVolume *tissue, int axis, size_t line) {
    size_t stride = grid_stride(&tissue->grid, axis), size = (size_t)tissue->grid.size[axis];
    Chord chord = {tissue->values + line / stride * stride * size + line % stride,
                   (ptrdiff_t)stride, (int)size};
    while (chord.length > 0 && !chord.first[(chord.length - 1) * chord.stride]) chord.length--;
    for (; chord.length > 0 && !*chord.first; chord.length--) chord.first += chord.stride;
    return chord;
}

/* The share of tissue at each depth, over the long chords of one axis, from one of its ends. */
static void profile_of(const LabelVolume *tissue, int axis, bool is_reversed, float *shares) {
    size_t lines = grid_count(&tissue->grid) / (size_t)tissue->grid.size[axis];
    int longest = SHORTEST_CHORD;
    for (size_t line = 0; line < lines; line++) {
        int length = chord_of(tissue, axis, line).length;
        if (length > longest) longest = length;
    }
    float count = 0;
    for (size_t line = 0; line < lines; line++) {
        Chord chord = chord_of(tissue, axis, line);
        if (chord.length < 0.8 * longest) continue;
        count++;
        for (int depth = 0; depth < DEPTHS; depth++) {
            int at = depth * chord.length / DEPTHS;
            shares[depth] += chord.first[(is_reversed ? chord.length - 1 - at : at) * chord.stride];
        }
    }
    for (int depth = 0; depth < DEPTHS; depth++) shares[depth] /= max_float(count, 1);
}

/* Going inwards, tissue thins out at the skull and is solid again in the brain. Noise is as thin
 * at every depth, and cortex alone stays hollow. */
static bool has_shell(const LabelVolume *tissue) {
    int sides = 0;
    for (int side = 0; side < 6; side++) {
        float shares[DEPTHS] = {0}, skull = 1, brain = 0;
        profile_of(tissue, side / 2, side % 2, shares);
        for (int depth = 0; depth < DEPTHS / 6; depth++) skull = min_float(skull, shares[depth]);
        for (int depth = DEPTHS / 4; depth < DEPTHS * 5 / 12; depth++)
            brain += shares[depth] * 6 / DEPTHS;
        sides += brain - skull > SKULL_DIP;
    }
    return sides >= 3;
}

bool silhouette_is_a_head(const Silhouette *silhouette) {
    return has_shell(&silhouette->tissue) || has_shell(&silhouette->bright) ||
           exceeds_brain(&silhouette->tissue);
}

bool segmentation_is_a_head(const Volume *segmentation) {
    SCRATCH(scratch);
    Volume samples = sampled(&scratch, segmentation);
    LabelVolume tissue = standing_out(&scratch, &samples, 0, 0);
    return exceeds_brain(&tissue) || has_shell(&tissue);
}
