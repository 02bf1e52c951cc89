// Hatching by bent slicing planes (Svetachov 2010, section 3.2), three layers at once.
//
// The paper looks for a neighbour on the far side of a plane. Here the distance to the plane is
// divided by its change per sample, which gives the same even width with smooth edges and no
// fetches. The planes turn with the camera, so no view looks along their normal and sees rings.
#include "ink_pen.glsl"

uniform float hatch_spacing, hatch_width;
uniform float hatch_angle; // in radians
uniform float hatch_bend;

// The planes lean into the picture, so that lines climb over a gyrus. They lean the way that crowds
// the lines on its shaded side and parts them on the lit one.
const vec3 LAYER_LEAN = vec3(-0.38, -0.3, -0.25);
const vec3 LAYER_TURN = vec3(0.0, -1.0, 0.9);    // from hatch_angle
const vec3 LAYER_ONSET = vec3(0.1, 0.54, 0.76) ; // the darkness at which each layer begins
const vec3 LAYER_SWELL = vec3(2.5, 3.0, 4.0); // its growth in width; 1 in a middle tone
const float MOST_COVER = 0.55; // of the gap between lines, where they crowd
const float PARTED = 1.35;     // times the spacing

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

// A pen has a finest line, so a stroke comes to its point quickly rather than trailing off in grey.
vec3 stroke(vec3 swell) {
    const float FINEST = 0.3, POINTING = 3.5;
    return max(min(POINTING * swell, mix(vec3(FINEST), vec3(1.0), swell)), 0.0);
}

// The share of a sample between a line's two edges, so that a thin line fades to nothing.
vec3 line_cover(vec3 off_line, vec3 width) {
    return clamp(0.5 + (0.5 * width - off_line) / edge_blur, 0.0, 1.0) -
           clamp(0.5 - (0.5 * width + off_line) / edge_blur, 0.0, 1.0);
}

// `weight` scales the widths, down to no lines at 0.
float hatch(vec3 world, mat2x3 steps, Hatching hatching, float darkness, float weight) {
    Slicing slicing = slice(world, steps, hatching);
    vec3 gap = 1.0 / max(slicing.per_sample, 1e-6);
    vec3 width = hatch_width * weight * stroke(LAYER_SWELL * (darkness - LAYER_ONSET));
    vec3 off_line = abs(fract(slicing.phase) - 0.5) * gap;

    // Where lines part, another slips in between them and keeps the tone, as in an engraving.
    vec3 parted = clamp(2.0 * (gap / (hatch_spacing * hatching.spacing) - PARTED), 0.0, 1.0);
    vec3 cover = max(line_cover(off_line, min(width, MOST_COVER * gap)),
                     line_cover(0.5 * gap - off_line, width * parted));
    return max(cover.x, max(cover.y, cover.z));
}
