/* Transfer functions: from a volume's value to a colour and an absorption. */
#pragma once

#include "view/scene/settings/ramp.h"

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
