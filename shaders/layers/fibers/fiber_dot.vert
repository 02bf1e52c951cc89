// check: INK=0 BY_TRACT=0
// A fibre's end on the cortex.
#include "shaders/gpu/cut.glsl"
#include "shaders/layers/fibers/fiber_color.glsl"

uniform float diameter; // in samples

out vec3 color;

// A dot is flat, so it is brought towards the eye to clear the slope that it lies on.
const float lift_mm = 1.0;

void main() {
    float depth = depth_of(position) - lift_mm - 0.5 * diameter * mm_per_sample;
    gl_Position = clip_position(position);
    gl_Position.z = (2.0 * buffer_from_depth(depth) - 1.0) * gl_Position.w;
    if (cut_depth(position) > 0.0) gl_Position.z = 2.0 * gl_Position.w; // beyond the far plane
    gl_PointSize = diameter;
    color = in_fog(fiber_color(tangent_and_offset.xyz / FIBER_UNIT), depth_of(position));
}
