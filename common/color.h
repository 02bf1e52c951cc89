#pragma once

#include <stdbool.h>
#include <stdint.h>

/* sRGB. An array has the layout of a uint8 [N,3] dataset. */
typedef struct {
    uint8_t red, green, blue;
} Color;

/* Reads "#RRGGBB". The # may be left out, since a shell takes it for a comment. */
bool color_from_hex(const char *text, Color *color);
