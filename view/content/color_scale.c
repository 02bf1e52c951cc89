#include "view/content/color_scale.h"

#include <float.h>
#include <stdlib.h>
#include <xxhash.h>

ColorScale color_scale_between(float from, float to, Ramp ramp) {
    return (ColorScale){{true, from, max_float(to, nextafterf(from, INFINITY)), ramp}};
}

/* 0 is always clear, and the colours always have some room. */
ColorRun color_run_beyond(float sign, float threshold, float end, Ramp ramp) {
    threshold = clamp_float(threshold, FLT_MIN, FLT_MAX / 2);
    return (ColorRun){true, sign * threshold, sign * max_float(end, 1.00001f * threshold), ramp};
}

bool color_scale_shows(const ColorScale *scale, float value) {
    const ColorRun *run = color_scale_run(scale, value);
    return run->is_shown &&
           (scale->has_threshold ? fabsf(value) >= fabsf(run->from) : !isnan(value));
}

float color_scale_share(const ColorScale *scale, float value) {
    const ColorRun *run = color_scale_run(scale, value);
    return clamp_float((value - run->from) / (run->to - run->from), 0, 1);
}

/* Hues step by the golden angle. Those that then come near each other differ in their tone. */
Vec3 category_color(long number) {
    static const struct {
        float darkest, lightest;
    } tones[] = {{0.1f, 0.66f}, {0.2f, 0.97f}, {0.2f, 0.82f}, {0.5f, 0.97f}};
    const float golden_turn = 0.381966f, first_hue = 0.07f; /* orange */
    long place = labs(number) % CATEGORY_COUNT;
    float hue = first_hue + golden_turn * (float)(place - 1);
    Vec3 color;
    for (int channel = 0; channel < 3; channel++) {
        float share = clamp_float(2 - 6 * fabsf(remainderf(hue - (float)channel / 3, 1)), 0, 1);
        color.raw[channel] = glm_lerp(tones[place % 4].darkest, tones[place % 4].lightest, share);
    }
    return color;
}

long color_scale_category(const ColorScale *scale, float value) {
    const float *numbers = scale->categories.items;
    size_t low = 0, high = scale->categories.count;
    if (!high) return lroundf(value);
    while (high - low > 1) { /* to the nearest, since a drawn copy rounds very large numbers */
        size_t middle = (low + high) / 2;
        *(value < (numbers[middle - 1] + numbers[middle]) / 2 ? &high : &low) = middle;
    }
    return (long)low + 1;
}

Vec3 color_scale_color(const ColorScale *scale, float value) {
    if (scale->has_categories) return category_color(color_scale_category(scale, value));
    return ramp_at(&color_scale_run(scale, value)->ramp, color_scale_share(scale, value));
}

static uint64_t with_run(const ColorRun *run, uint64_t seed) {
    const float numbers[] = {run->is_shown, run->from, run->to};
    seed = XXH3_64bits_withSeed(numbers, sizeof numbers, seed);
    return XXH3_64bits_withSeed(run->ramp.stops, (size_t)run->ramp.count * sizeof(Color), seed);
}

uint64_t color_scale_fingerprint(const ColorScale *scale, uint64_t seed) {
    return with_run(&scale->rising,
                    with_run(&scale->falling,
                             seed + scale->has_threshold + 2 * (uint64_t)scale->has_categories));
}
