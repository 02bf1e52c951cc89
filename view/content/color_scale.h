/* How values become colours, for whatever carries them: voxels, vertices or regions. */
#pragma once

#include "shaders/shared.h"
#include "view/settings/ramp.h"

/* The ramp runs from one value to the other, and its last colour goes on beyond. */
typedef struct {
    bool is_shown;
    float from, to;
    Ramp ramp;
} ColorRun;

/* The numbers that there are, in rising order. */
typedef LIST(float) Categories;

/* With a threshold, each sign has a run that leads away from 0, and values short of it are clear.
 * Without one, `rising` colours every value, and may span 0. */
typedef struct {
    ColorRun rising, falling;
    bool has_threshold;
    bool has_categories; /* each whole number has a colour of its own, in place of the ramps' */
    Categories categories;
} ColorScale;

/* Numbers that lie close are far apart in hue. The colours repeat after CATEGORY_COUNT. */
Vec3 category_color(long number);

/* A value's place among the categories, counted from 1; if none are listed, the value itself. */
long color_scale_category(const ColorScale *scale, float value);

ColorScale color_scale_between(float from, float to, Ramp ramp);

/* A run of a scale with a threshold, from the sizes of its two ends. `sign` is 1 or -1. */
ColorRun color_run_beyond(float sign, float threshold, float end, Ramp ramp);

static inline const ColorRun *color_scale_run(const ColorScale *scale, float value) {
    return scale->has_threshold && value < 0 ? &scale->falling : &scale->rising;
}

/* False for a clear value, and for NaN. */
bool color_scale_shows(const ColorScale *scale, float value);

/* How far along its run a value lies, from 0 to 1, and its colour. A clear value has the first. */
float color_scale_share(const ColorScale *scale, float value);
Vec3 color_scale_color(const ColorScale *scale, float value);

/* To tell when something made from the scale is stale. */
uint64_t color_scale_fingerprint(const ColorScale *scale, uint64_t seed);
