/* The threshold and boundary transfer function of Rößler et al. (2006, section 5.3), with ramps of
 * more than two colours. */
#include "view/scene/volumes/transfer.h"

#include <xxhash.h>

/* Deactivation is drawn thinner, so that the activation leads. */
static const float NEGATIVE_DENSITY = 0.6f;

static const TransferHalf *half_for(const Transfer *transfer, float value) {
    return value < 0 ? &transfer->negative : &transfer->positive;
}

static float along_half(const TransferHalf *half, float value) {
    return clamp_float((fabsf(value) - half->low) / (half->high - half->low), 0, 1);
}

static bool is_clear(const TransferHalf *half, float value) {
    return !(half->is_shown && fabsf(value) >= half->low && isfinite(value));
}

Vec3 transfer_emission(const Transfer *transfer, float value) {
    const TransferHalf *half = half_for(transfer, value);
    return ramp_at(&half->ramp, along_half(half, value));
}

bool transfer_color(const Transfer *transfer, float value, Color *color) {
    Vec3 emission = transfer_emission(transfer, value);
    *color =
        (Color){lroundf(255 * emission.x), lroundf(255 * emission.y), lroundf(255 * emission.z)};
    return !is_clear(half_for(transfer, value), value);
}

/* A glow has a little of its density soon after the threshold, so that weak blobs show, and gains
 * the rest late, so that a strong blob's core shines through its skin. */
float transfer_absorption(const Transfer *transfer, float value) {
    const TransferHalf *half = half_for(transfer, value);
    if (is_clear(half, value)) return 0;
    float along = along_half(half, value);
    float density = transfer->is_tissue ? min_float(4 * along, 1)
                                        : 0.04f * min_float(25 * along, 1) + 0.96f * along * along;
    return density * transfer->absorption_per_mm * (value < 0 ? NEGATIVE_DENSITY : 1);
}

static uint64_t hash_of_half(const TransferHalf *half, uint64_t seed) {
    const float numbers[] = {half->is_shown, half->low, half->high};
    seed = XXH3_64bits_withSeed(numbers, sizeof numbers, seed);
    return XXH3_64bits_withSeed(half->ramp.stops, (size_t)half->ramp.count * sizeof(Color), seed);
}

uint64_t transfer_fingerprint(const Transfer *transfer, uint64_t seed) {
    const float numbers[] = {transfer->absorption_per_mm, transfer->is_tissue};
    seed = XXH3_64bits_withSeed(numbers, sizeof numbers, seed);
    return hash_of_half(&transfer->positive, hash_of_half(&transfer->negative, seed));
}
