// For the styles, which read the G-buffer.
#include "shaders/gpu/frame.glsl"
#include "shaders/gpu/material.glsl"

uniform sampler2D gbuffer_color;
uniform sampler2D gbuffer_normal;
uniform sampler2D gbuffer_depth;

Surface surface_at(vec2 at) {
    vec4 color = texelFetch(gbuffer_color, ivec2(at), 0);
    vec4 normal = texelFetch(gbuffer_normal, ivec2(at), 0);
    int tag = int(normal.a * 255.0 + 0.5);
    float depth = depth_at(gbuffer_depth, at);
    return Surface(color.rgb, color.a, normalize(normal.xyz - 0.5), tag & (MATERIALS - 1),
                   tag >> 3, depth, world_at(at, depth));
}

// The material and the part's number alone.
int tag_at(vec2 at) {
    return int(texelFetch(gbuffer_normal, ivec2(at), 0).a * 255.0 + 0.5);
}

// A position some samples away, kept inside the buffers.
vec2 beside(vec2 at, vec2 offset) {
    return clamp(at + offset, vec2(0.5), tile_size - 0.5);
}

// Neighbours to look at: the points of a sunflower, which fill the unit disc evenly.
vec2 sunflower(int index, int count) {
    const float GOLDEN_ANGLE = 2.39996;
    float angle = GOLDEN_ANGLE * float(index);
    return sqrt((float(index) + 0.5) / float(count)) * vec2(cos(angle), sin(angle));
}
