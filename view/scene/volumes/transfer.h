/* Transfer functions: from a volume's value to a colour and an absorption. */
#pragma once

#include "common/color.h"
#include "common/options.h"
#include "common/vec3.h"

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
 * which lightens for positive values and darkens for negative ones. */
Ramp ramp_for_map(size_t rank, bool is_negative);

/* sRGB from 0 to 1, for `along` from 0 to 1. */
Vec3 ramp_at(const Ramp *ramp, float along);

/* One sign's half of a transfer function. The bounds are sizes, so 0 < low < high. */
typedef struct {
    bool is_shown;
    float low, high;
    Ramp ramp;
} TransferHalf;

typedef struct {
    TransferHalf positive, negative;
    float absorption_per_mm; /* at the upper bound and beyond */
    bool is_tissue;          /* dense soon after the lower bound, where a glow thickens slowly */
} Transfer;

/* The colour of a value, for a legend or a slice; false if it is clear: NaN, or under its bound. */
bool transfer_color(const Transfer *transfer, float value, Color *color);

/* The same from 0 to 1; a clear value has the colour of the nearest bound. */
Vec3 transfer_emission(const Transfer *transfer, float value);

/* Per millimetre; 0 for a clear value. */
float transfer_absorption(const Transfer *transfer, float value);

/* A hash of all that the above depend on, to tell when something made from them is stale. */
uint64_t transfer_fingerprint(const Transfer *transfer, uint64_t seed);
