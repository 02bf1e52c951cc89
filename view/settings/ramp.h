/* Colour ramps: the named ones, and a user's own. */
#pragma once

#include "common/color.h"
#include "common/options.h"

enum { RAMP_MAX_STOPS = 9 };

/* Evenly spaced colours. Without any, a setting's ramp is "auto". */
typedef struct {
    Color stops[RAMP_MAX_STOPS];
    int count;
} Ramp;

/* Ramp: auto, a name, or colours with commas between. */
extern const OptionType option_ramp;

/* The named ramps, for a menu; NULL after the last. */
const char *ramp_name(size_t index);
Ramp ramp_named(const char *name);

/* Its name, "auto", or NULL for colours of the user's own. */
const char *ramp_name_of(const Ramp *ramp);

/* The ramps of the map that is drawn `rank`th: warm and cool for the first, then a hue each,
 * which lightens for positive values and darkens for negative ones. On white the first two stop
 * short of white, where a peak would vanish. */
Ramp ramp_for_map(size_t rank, bool is_negative, bool is_on_white);

/* sRGB from 0 to 1, for `along` from 0 to 1. */
Vec3 ramp_at(const Ramp *ramp, float along);
