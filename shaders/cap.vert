// A point of a cap, or of a ribbon along its outline.
#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 outward; // across the outline; zero for other shapes

uniform float reach_mm;
uniform vec3 shift; // moves where it is drawn, but not what it shows

out vec3 world;

void main() {
    world = position + reach_mm * outward;
    gl_Position = clip_position(world + shift);
}
