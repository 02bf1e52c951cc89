// What the points' vertex shaders share.
#include "shaders/gpu/frame.glsl"
#include "shaders/layers/points/points.h"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_OTHER_END) in vec3 other_end;
layout(location = ATTRIBUTE_RADIUS) in float radius_mm;
layout(location = ATTRIBUTE_COLOR_AND_CORNER) in vec4 color_and_corner;

uniform float reach_mm;

// In depth alone, so that what lies just under a surface shows.
vec4 brought_nearer(vec3 world, float depth) {
    vec4 clip = clip_position(world);
    clip.z = (2.0 * max(buffer_from_depth(depth - reach_mm), 0.0) - 1.0) * clip.w;
    return clip;
}
