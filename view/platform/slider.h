/* What the sliders of every toolkit share: which value lies at each share of the track, and what
 * may be typed beside it. */
#pragma once

#include <string.h>

#include "view/layers/panel.h"

/* A range of many octaves, such as the zoom's, is spread by ratio. */
static inline bool slider_is_by_ratio(SliderRange range) {
    return range.low > 0 && range.high >= 30 * range.low;
}

static inline float slider_share_of(SliderRange range, float value) {
    float share = slider_is_by_ratio(range) ? logf(value / range.low) / logf(range.high / range.low)
                                            : (value - range.low) / (range.high - range.low);
    return clamp_float(share, 0, 1);
}

/* Rounded to one of a few hundred steps, so that a scene file says 0.3 and not 0.30172414. */
static inline float slider_value_at(SliderRange range, double share) {
    double span = range.high - range.low, value = range.low + share * span;
    if (slider_is_by_ratio(range)) span = value = range.low * pow(range.high / range.low, share);
    double steps_per_unit = range.is_whole ? 1 : pow(10, ceil(1.7 - log10(span)));
    return clamp_float(round(value * steps_per_unit) / steps_per_unit + 0.0, range.low, range.high);
}

static inline const char *slider_text(Arena *arena, float value) {
    return isnan(value) ? "auto" : text_format(arena, fabsf(value) < 100 ? "%.3g" : "%.0f", value);
}

/* A number outside the range gives the nearest within it, and a decimal comma counts as a point.
 * Returns why the text was not taken as it stands, or NULL. */
static inline const char *slider_take_text(Arena *arena, SliderRange range, const char *typed,
                                           float *value) {
    char *text = text_trim(text_format(arena, "%s", typed)), *comma = strchr(text, ',');
    if (range.takes_auto && text_equal(text, "auto")) {
        *value = NAN;
        return NULL;
    }
    const char *takes =
        text_format(arena, "a %snumber from %s to %s%s", range.is_whole ? "whole " : "",
                    slider_text(arena, range.low), slider_text(arena, range.high),
                    range.takes_auto ? ", or auto" : "");
    if (comma) *comma = '.';
    float number;
    if (!text_to_floats(text, &number, 1))
        return text_format(arena, "Cannot be '%s'; it takes %s.", typed, takes);
    *value = clamp_float(range.is_whole ? roundf(number) : number, range.low, range.high);
    if (*value == number) return NULL;
    return text_format(arena, "It takes %s, so it is now %s.", takes, slider_text(arena, *value));
}

static inline bool slider_has_moved(float before, float after) {
    return after != before && !(isnan(before) && isnan(after));
}
