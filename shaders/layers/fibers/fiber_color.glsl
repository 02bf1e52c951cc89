// The vertices of view/layers/fibers/pass.c, and a fibre's colour before it is lit.
#include "shaders/gpu/frame.glsl"
#include "shaders/layers/fibers/fibers.h"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_TANGENT) in vec4 tangent_and_offset;
layout(location = ATTRIBUTE_FIBER_COLOR) in vec4 own_color; // alpha is the fibre's tone, or 0 for an outline

vec3 fiber_color(vec3 tangent) {
#if BY_TRACT
    return own_color.rgb;
#else
    // Red runs across, green from front to back and blue upright. The three are of more even
    // lightness than the screen's own, whose blue is lost on a dark ground.
    const mat3 axis_colors = mat3(1.00, 0.22, 0.20, 0.22, 0.86, 0.30, 0.22, 0.42, 1.00);
    vec3 mixed = axis_colors * (tangent * tangent);
    return mixed * inversesqrt(max(max(mixed.r, mixed.g), max(mixed.b, 0.01)));
#endif
}
