// One segment of a guide line for each instance, widened on screen to a strip of four corners.
#include "shaders/gpu/frame.glsl"
#include "shaders/layers/parts/parts.h"

layout(location = ATTRIBUTE_POSITION) in vec3 start;
layout(location = ATTRIBUTE_GUIDE_END) in vec3 end;
layout(location = ATTRIBUTE_GUIDE_START_MM) in float start_mm; // along its line

uniform float width; // in samples

out float along_mm;

void main() {
    vec4 a = clip_position(start), b = clip_position(end);
    vec2 way = (b.xy / b.w - a.xy / a.w) * tile_size;
    vec2 across = vec2(-way.y, way.x) / max(length(way), 1e-6) * width / tile_size;
    bool is_end = gl_VertexID >= 2;
    gl_Position = is_end ? b : a;
    gl_Position.xy += (gl_VertexID % 2 == 0 ? across : -across) * gl_Position.w;
    along_mm = start_mm + (is_end ? distance(start, end) : 0.0);
}
