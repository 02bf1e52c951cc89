// The G-buffer holds, beside the depth:
//     colour: sRGB, and the ambient visibility
//     normal: the world normal, and a tag: the material and the part's number
// Two parts that touch get a line between them if their numbers differ modulo PART_NUMBERS.

#include "shaders/shared.h"

const int MATERIALS = 8;
const int PART_NUMBERS = 32;
const int PART_FLUID = 2; // on the cortex's caps; 0 and 1 are the hemispheres

struct Surface {
    vec3 color;
    float visibility;
    vec3 normal;
    int material;
    int part;
    float depth;
    vec3 world;
};

bool is_cut(int material) {
    return material >= MATERIAL_GRAY && material <= MATERIAL_IMAGE;
}
