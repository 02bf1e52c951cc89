// Hatching by bent slicing planes (Svetachov 2010, section 3.2), three layers at once.
//
// The paper looks for a neighbour on the far side of a plane. Here the distance to the plane is
// divided by its change per sample, which gives the same even width with smooth edges and no
// fetches. The planes turn with the camera, so no view looks along their normal and sees rings.
#include "ink_pen.glsl"

uniform float hatch_spacing, hatch_width;
uniform float hatch_angle; // in radians
uniform float hatch_bend;

const vec3 LAYER_TURN = vec3(0.0, -1.15, 0.95);    // from hatch_angle
const vec3 LAYER_LEAN = vec3(0.5, 0.45, -0.4);     // into the picture: lines then climb over a gyrus
const vec3 LAYER_ONSET = vec3(0.10, 0.52, 0.74);   // the darkness at which each layer begins
const vec3 LAYER_SWELL = vec3(2.5, 3.0, 4.0);      // and its growth in width from there
const float MOST_COVER = 0.62;                     // of the gap between lines, where they crowd

// Each context object turns the lines and changes their spacing.
struct Hatching {
    float turn, spacing;
};

// A layer's lines lie where its phase is whole.
struct Slicing {
    vec3 phase, per_sample;
};

Slicing slice(vec3 world, mat2x3 steps, Hatching hatching) {
    mat3 view_from_world = transpose(mat3(sample_right / mm_per_sample, sample_up / mm_per_sample, camera_forward));
    vec3 place = view_from_world * (world - scene_bounds.xyz);
    mat2x3 moves = view_from_world * steps;

    vec3 angle = hatch_angle + hatching.turn + LAYER_TURN;
    vec3 cosine = cos(angle), sine = sin(angle);
    vec3 along = cosine * place.x + sine * place.y;
    vec3 bend = hatch_bend * along / scene_bounds.w;
    vec3 height = cosine * place.y - sine * place.x + LAYER_LEAN * place.z + 0.5 * bend * along;

    mat3 gradient = mat3(bend * cosine - sine, bend * sine + cosine, LAYER_LEAN);
    vec3 rightward = gradient * moves[0], upward = gradient * moves[1];
    float per_mm = 1.0 / (hatch_spacing * hatching.spacing * mm_per_sample);
    return Slicing(height * per_mm, sqrt(rightward * rightward + upward * upward) * per_mm);
}

// `weight` scales the widths, down to no lines at 0.
float hatch(vec3 world, mat2x3 steps, Hatching hatching, float darkness, float weight) {
    Slicing slicing = slice(world, steps, hatching);
    vec3 gap = 1.0 / max(slicing.per_sample, 1e-6);
    vec3 width = hatch_width * weight * max(LAYER_SWELL * (darkness - LAYER_ONSET), 0.0);
    width = min(width, MOST_COVER * gap);
    vec3 off_line = abs(fract(slicing.phase) - 0.5) * gap;

    // The share of a sample between a line's two edges, so that a thin line fades to nothing.
    vec3 cover = clamp(0.5 + (0.5 * width - off_line) / edge_blur, 0.0, 1.0) -
                 clamp(0.5 - (0.5 * width + off_line) / edge_blur, 0.0, 1.0);
    return max(cover.x, max(cover.y, cover.z));
}
