// A vertex of a part, or a corner of a cut face. "Source" is where it belongs in the brain.
#include "shaders/gpu/frame.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_NORMAL) in vec3 normal;
layout(location = ATTRIBUTE_VISIBILITY) in float ambient_visibility;

uniform mat4 world_from_source;
uniform float swelling_mm;

out vec3 source;
out vec4 shading; // the normal and the visibility

void main() {
    source = position + swelling_mm * normal;
    shading = vec4(mat3(world_from_source) * normal, ambient_visibility);
    gl_Position = clip_position((world_from_source * vec4(source, 1.0)).xyz);
}
