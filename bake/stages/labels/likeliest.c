/* The maximum-probability map of an atlas, as in FSL's "maxprob-thr0" images. Of two frames that
 * are equally high, the earlier wins. One pass over each frame. */
#include "bake/stages/labels/likeliest.h"

/* Of the highest value. It keeps 1 of 100 percent, and drops the endless tails of smoothing. */
static const float NEGLIGIBLE_SHARE = 0.005f;

Likeliest likeliest_begin(Arena *arena, const Grid *grid) {
    size_t count = grid_count(grid);
    return (Likeliest){*grid, arena_array(arena, float, count), arena_array(arena, float, count)};
}

static float positive(float value) {
    return value > 0 && isfinite(value) ? value : 0;
}

/* Probabilities fade towards their edge, and a mask has one value. Labels do neither. */
static bool is_stepped(const float *frame, size_t count) {
    double sum = 0, filled = 0, edge_sum = 0, edge_count = 0;
    float lowest = INFINITY, highest = 0;
    for (size_t at = 0; at < count; at++) {
        float value = positive(frame[at]);
        if (value == 0) continue;
        if (value != floorf(value)) return false;
        sum += value, filled++;
        lowest = min_float(lowest, value), highest = max_float(highest, value);
        bool is_edge = at == 0 || at + 1 == count || positive(frame[at - 1]) == 0 ||
                       positive(frame[at + 1]) == 0;
        if (is_edge) edge_sum += value, edge_count++;
    }
    return highest > lowest && edge_sum * filled > 0.8 * sum * edge_count;
}

void likeliest_add(Likeliest *likeliest, const float *frame) {
    size_t count = grid_count(&likeliest->grid);
    likeliest->frame_count++;
    likeliest->stepped_frames += is_stepped(frame, count);
    for (size_t at = 0; at < count; at++) {
        float value = positive(frame[at]);
        likeliest->sum += value;
        if (value <= likeliest->highest[at]) continue;
        likeliest->highest[at] = value;
        likeliest->label[at] = (float)likeliest->frame_count;
    }
}

bool likeliest_finish(Likeliest *likeliest, Volume *labels) {
    size_t count = grid_count(&likeliest->grid);
    float peak = 0;
    double winners = 0;
    for (size_t at = 0; at < count; at++) {
        peak = max_float(peak, likeliest->highest[at]);
        winners += likeliest->highest[at];
    }
    for (size_t at = 0; at < count; at++)
        if (likeliest->highest[at] < NEGLIGIBLE_SHARE * peak) likeliest->label[at] = 0;
    *labels = (Volume){likeliest->grid, likeliest->label};

    /* In a time series the highest frame is hardly above the mean of all. */
    bool has_winners = winners > 1.25 * likeliest->sum / (double)likeliest->frame_count;
    return has_winners && 2 * likeliest->stepped_frames <= likeliest->frame_count;
}
