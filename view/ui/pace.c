/* A frame's time is taken to be its work times a rate, and the rate is the median of the latest
 * frames', so that one slow frame (a shader being compiled) changes nothing. */
#include "view/ui/pace.h"

static const float moving_budget_seconds = 1 / 20.0f;
static const float slow_refinement_seconds = 0.4f, band_seconds = 0.2f;
enum { MOST_BANDS = 8 }; /* each draws a margin and some triangles twice */

/* From the best down. Coarser meshes go before pixels do, since they are noticed less. */
static const Quality ladder[] = {{1, false}, {1, true}, {0.7f, true}, {0.5f, true}, {0.4f, true}};

/* The triangles, which do not depend on the resolution, and the samples. */
static float work_of(Quality quality) {
    float samples = quality.resolution * quality.resolution;
    return quality.is_drag ? 0.12f + 0.7f * samples : 0.4f + samples;
}

void pace_record(Pace *pace, Quality quality, float seconds) {
    float rate = seconds / work_of(quality);
    for (int i = 0; i < PACE_MEMORY; i++)
        if (pace->frame_count == 0 || i == pace->frame_count % PACE_MEMORY)
            pace->seconds_per_work[i] = rate;
    pace->frame_count++;
}

static float expected_seconds(const Pace *pace, Quality quality) {
    const float *rate = pace->seconds_per_work;
    float median = clamp_float(rate[0], min_float(rate[1], rate[2]), max_float(rate[1], rate[2]));
    return median * work_of(quality);
}

Quality pace_while_moving(const Pace *pace, Quality full) {
    Quality quality = full;
    for (size_t i = 0; i < COUNT_OF(ladder); i++) {
        bool is_too_slow =
            pace->frame_count ? expected_seconds(pace, quality) > moving_budget_seconds : i == 0;
        if (is_too_slow && work_of(ladder[i]) < work_of(quality)) quality = ladder[i];
    }
    return quality;
}

Quality pace_refined(const Pace *pace, Quality drawn, Quality full) {
    bool has_step_between =
        work_of(drawn) < work_of(ladder[0]) && work_of(ladder[0]) < work_of(full);
    return has_step_between && expected_seconds(pace, full) > slow_refinement_seconds ? ladder[0]
                                                                                      : full;
}

int pace_band_count(const Pace *pace, Quality quality) {
    return (int)clamp_float(ceilf(expected_seconds(pace, quality) / band_seconds), 1, MOST_BANDS);
}
