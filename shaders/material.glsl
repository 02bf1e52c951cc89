// The G-buffer holds, beside the depth:
//     colour: sRGB, and the ambient visibility
//     normal: the world normal, and a tag: the material and the part's number
// Two parts that touch get a line between them if their numbers differ modulo PART_NUMBERS.

const int MATERIAL_NONE = 0;
const int MATERIAL_SURFACE = 1; // lit, under its baked occlusion
const int MATERIAL_UNBAKED = 2; // lit, with an occlusion that the style estimates
const int MATERIAL_GRAY = 3;    // a cut through grey matter
const int MATERIAL_WHITE = 4;   // a cut through anything else
const int MATERIAL_IMAGE = 5;   // a cut that shows its colour unlit
const int MATERIAL_LINE = 6;    // an outline drawn as geometry
const int MATERIAL_PAINTED = 7; // a surface that carries activation

const int MATERIALS = 8;
const int PART_NUMBERS = 32;
const int PART_FLUID = 2; // on the cortex's caps; 0 and 1 are the hemispheres

bool is_cut(int material) {
    return material >= MATERIAL_GRAY && material <= MATERIAL_IMAGE;
}
