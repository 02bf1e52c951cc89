// The regions' colours as drawn, and their matter: see view/gpu/subject_textures.c.
#include "shaders/shared.h"

uniform sampler2D region_palette;

vec4 region_entry(uint row) {
    return texelFetch(region_palette, ivec2(row % LIST_ROW_LENGTH, row / LIST_ROW_LENGTH), 0);
}

int matter_of(vec4 entry) {
    return int(entry.a * 255.0 + 0.5);
}
