// The regions' colours as drawn, and their kinds: see view/render/subject_textures.c.

uniform sampler2D region_palette;

const int REGION_NONE = 0;
const int REGION_CORTEX = 1;
const int REGION_WHITE_MATTER = 2;
const int REGION_FLUID = 3;
const int REGION_DEEP = 4;
const int REGION_HINDBRAIN = 5;

vec4 region_entry(uint row) {
    return texelFetch(region_palette, ivec2(row & 255u, row >> 8), 0);
}

int kind_of(vec4 entry) {
    return int(entry.a * 255.0 + 0.5);
}
