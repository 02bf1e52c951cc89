// The cap on the cut (Jainek, chapter 6). The stencil has chosen where each TISSUE lies.
// SIMPLE is 1 if the plane is all of the cut.
// check: TISSUE=0 LABELS=2 DEEP=1 ANATOMY=1 SIMPLE=0
// check: TISSUE=1 LABELS=0 DEEP=0 ANATOMY=0 SIMPLE=1
// check: TISSUE=2 LABELS=1 DEEP=0 ANATOMY=1 SIMPLE=1
// check: TISSUE=3 LABELS=1 DEEP=0 ANATOMY=0 SIMPLE=0
#include "shaders/gpu/anatomy.glsl"
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/gpu/labels.glsl"
#include "shaders/layers/cortex/cortex.h"

uniform vec3 plane_normal; // zero on the sphere
uniform float anatomy_share;
uniform bool shows_regions; // of the cortex

in vec3 world;

const vec3 WHITE_MATTER = vec3(0.69, 0.685, 0.68); // dark enough for a glow to stand out
const vec3 PLAIN_GRAY_MATTER = vec3(0.44, 0.42, 0.42);
const vec3 FLUID = vec3(0.27, 0.28, 0.32);
const float ON_THE_CUT_MM = 0.12; // the sphere's facets stray this far

vec4 region_here() {
#if LABELS != LABELS_NONE
    return region_entry(LABELS == LABELS_SMOOTH ? voted_label(world) : nearest_label(world));
#else
    return vec4(0.0);
#endif
}

// Darker and richer, which sets the ribbon off from the white matter and from the surface.
vec3 deepened(vec3 color) {
    return color * (0.2 + 0.62 * color);
}

void write(vec3 color, int material, int part) {
#if ANATOMY
    float value = anatomy_at(world);
    // Halfway, the anatomy shades the colours; in the end it replaces them.
    vec3 tinted = mix(color, color * (0.15 + 1.1 * value), min(2.0 * anatomy_share, 1.0));
    color = mix(tinted, vec3(value), max(2.0 * anatomy_share - 1.0, 0.0));
#endif
    bool is_sphere = plane_normal == vec3(0.0);
    gbuffer_write(color, 1.0, is_sphere ? normalize(cut_sphere.xyz - world) : plane_normal, material, part);
}

// A ventricle is a part of its own, which the ink style outlines.
void write_inner(vec4 region) {
    int matter = DEEP == 1 ? matter_of(region) : MATTER_WHITE;
    if (matter == MATTER_DEEP) write(deepened(region.rgb), MATERIAL_GRAY, 0);
    else if (matter == MATTER_FLUID) write(FLUID, MATERIAL_WHITE, PART_FLUID);
    else write(WHITE_MATTER, MATERIAL_WHITE, 0);
}

void main() {
#if !SIMPLE
    if (abs(cut_depth(world)) > ON_THE_CUT_MM) discard;
#endif
#if TISSUE == TISSUE_WHITE
    write_inner(region_here());
#elif TISSUE == TISSUE_GRAY
    vec4 region = region_here();
    if (matter_of(region) >= MATTER_WHITE) write_inner(region); // on the medial wall
    else write(matter_of(region) == MATTER_UNKNOWN || !shows_regions ? PLAIN_GRAY_MATTER : deepened(region.rgb), MATERIAL_GRAY, 0);
#elif TISSUE == TISSUE_BRIDGE
    vec4 region = region_here();
    if (matter_of(region) < MATTER_WHITE) discard;
    write_inner(region);
#else
    gbuffer_write(vec3(0.0), 1.0, plane_normal, MATERIAL_LINE, 0);
#endif
}
