// Hatching by bent slicing planes (Svetachov 2010, section 3.2): x, y and z are its three layers.
//
// The paper looks for a neighbour on the far side of a plane. Here the distance to the plane is
// divided by its change per sample, which gives the same even width with smooth edges and no
// fetches. view/gpu/style.c lays the planes.
#include "shaders/gpu/ink_pen.glsl"

// A layer's lines lie where across + along * along is whole and a half.
struct Hatching {
    mat4 across_from_world, along_from_world;
    float spacing;
};

uniform Hatching hatchings[HATCHINGS];
uniform float hatch_width;
uniform float shading; // 0 gives all lines the width of a middle tone

const vec3 LAYER_ONSET = vec3(0.1, 0.54, 0.76); // the darkness at which each layer begins
const vec3 LAYER_SWELL = vec3(2.5, 3.0, 4.0);   // its growth in width; the first is 1 in a middle tone
const float MOST_COVER = 0.55;                  // of the gap between lines, where they crowd
const float PARTED = 1.35;                      // times the spacing

// In samples: between two lines, and from here to the nearer.
struct Ruling {
    vec3 gap, off_line;
};

Ruling ruling_at(vec3 world, mat2x3 steps, Hatching hatching) {
    vec3 along = (hatching.along_from_world * vec4(world, 1.0)).xyz;
    vec3 phase = (hatching.across_from_world * vec4(world, 1.0)).xyz + along * along;
    mat2x3 across_steps = mat3(hatching.across_from_world) * steps;
    mat2x3 along_steps = mat3(hatching.along_from_world) * steps;
    vec3 rightward = across_steps[0] + 2.0 * along * along_steps[0];
    vec3 upward = across_steps[1] + 2.0 * along * along_steps[1];
    vec3 gap = inversesqrt(rightward * rightward + upward * upward + 1e-12);
    return Ruling(gap, abs(fract(phase) - 0.5) * gap);
}

// A pen has a finest line, so a stroke comes to its point quickly rather than trailing off in grey.
vec3 stroke(vec3 swell) {
    const float FINEST = 0.3, POINTING = 3.5;
    return max(min(POINTING * swell, FINEST + (1.0 - FINEST) * swell), 0.0);
}

// `weight` scales the widths, down to no lines at 0.
float hatch(vec3 world, mat2x3 steps, Hatching hatching, float darkness, float weight) {
    Ruling ruling = ruling_at(world, steps, hatching);
    vec3 width = hatch_width * weight * stroke(LAYER_SWELL * (darkness - LAYER_ONSET));
    vec3 kept = min(width, MOST_COVER * ruling.gap);
    float cover = max(inked(ruling.off_line.x, kept.x),
                      max(inked(ruling.off_line.y, kept.y), inked(ruling.off_line.z, kept.z)));

    // Where the first layer's lines part, another slips in and keeps the tone, as in an engraving.
    float parted = shading * clamp(2.0 * (ruling.gap.x / hatching.spacing - PARTED), 0.0, 1.0);
    return max(cover, inked(0.5 * ruling.gap.x - ruling.off_line.x, width.x * parted));
}
