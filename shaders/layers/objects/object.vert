#include "shaders/gpu/frame.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_NORMAL) in vec3 normal;
layout(location = ATTRIBUTE_VISIBILITY) in float ambient_visibility;

out vec4 shading; // the normal and the visibility
out vec3 world;

void main() {
    shading = vec4(normal, ambient_visibility);
    world = position;
    gl_Position = clip_position(position);
}
