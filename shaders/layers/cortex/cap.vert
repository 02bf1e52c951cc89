// A point of a cap, or of a ribbon along its outline.
#include "shaders/gpu/frame.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_NORMAL) in vec3 outward; // across the outline; zero for other shapes

uniform float reach_mm;
uniform vec3 shift; // moves where it is drawn, but not what it shows

out vec3 world;
invariant gl_Position; // the programs of the tissues must meet at equal depths

void main() {
    world = position + reach_mm * outward;
    gl_Position = clip_position(world + shift);
}
