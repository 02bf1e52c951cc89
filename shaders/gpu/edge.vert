// A corner of the quad over an edge: see view/gpu/edges.c.

#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/illustrative.glsl"

uniform int kind;

layout(location = ATTRIBUTE_POSITION) in vec4 place; // in samples, its depth, and its distance
layout(location = ATTRIBUTE_NORMAL) in vec4 outward_and_rim;

out vec2 depth_and_distance;
flat out vec4 course;
flat out vec4 ink; // premultiplied

void main() {
    depth_and_distance = place.zw;
    course = outward_and_rim;
    float off_the_cut = smoothstep(0.2, 0.8, cut_depth(world_at(place.xy, place.z)));
    ink = kind == EDGE_OF_SHELL ? vec4(shell_color(), 1.0) * off_the_cut * (1.0 - fog_at(place.z))
                                : vec4(in_fog(LINE_COLOR, place.z), 1.0) * opacity;
    gl_Position = vec4(2.0 * place.xy / tile_size - 1.0, 0.0, 1.0);
}
