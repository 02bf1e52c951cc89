#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float ambient_visibility;

out vec4 shading; // the normal and the visibility
out vec3 world;

void main() {
    shading = vec4(normal, ambient_visibility);
    world = position;
    gl_Position = clip_position(position);
}
