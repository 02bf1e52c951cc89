#pragma once

#include <stdint.h>

/* sRGB. An array has the layout of a uint8 [N,3] dataset. */
typedef struct {
    uint8_t red, green, blue;
} Color;
