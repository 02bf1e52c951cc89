/* Tells a skull-stripped anatomy from a whole head, by three signs of a head: it is larger than any
 * brain; its neck or the noise around it runs out of the grid; and, going inwards, bright scalp
 * gives way to dark skull. One pass over the voxels. */
#include "bake/stages/solids/head_detection.h"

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

bool segmentation_exceeds_brain(const Volume *segmentation) {
    size_t count = grid_count(&segmentation->grid), filled = 0;
#pragma omp parallel for simd reduction(+ : filled)
    for (size_t at = 0; at < count; at++) filled += segmentation->values[at] != 0;
    return (double)filled * grid_voxel_mm3(&segmentation->grid) >= LARGEST_BRAIN_MM3;
}
