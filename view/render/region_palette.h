/* The texture behind shaders/regions.glsl: each region's colour as drawn, with its kind as alpha.
 */
#pragma once

#include "view/render/frame.h"

typedef struct {
    GLuint texture;
    float strength; /* that it was made for */
} RegionPalette;

/* Brings the texture up to date and hands it to the program. Start from a zeroed palette. */
void region_palette_bind(RegionPalette *palette, const Frame *frame, const Program *program);
