#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "common/vec3.h"

/* sRGB. An array has the layout of a uint8 [N,3] dataset. */
typedef struct {
    uint8_t red, green, blue;
} Color;

/* Each channel from 0 to 1. */
static inline Vec3 color_shares(Color color) {
    return vec3_scale(vec3_of(color.red, color.green, color.blue), 1 / 255.0f);
}

static inline Color color_of_shares(Vec3 shares) {
    return (Color){(uint8_t)lroundf(255 * shares.x), (uint8_t)lroundf(255 * shares.y),
                   (uint8_t)lroundf(255 * shares.z)};
}

/* Reads "#RRGGBB". The # may be left out, since a shell takes it for a comment. */
bool color_from_hex(const char *text, Color *color);
