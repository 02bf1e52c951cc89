// For shaders that draw into the G-buffer.
#include "shaders/gpu/material.glsl"

layout(location = 0) out vec4 out_color;
layout(location = 1) out vec4 out_normal;

void gbuffer_write(vec3 color, float visibility, vec3 normal, int material, int part) {
    int tag = (part & (PART_NUMBERS - 1)) * MATERIALS + material;
    out_color = vec4(color, visibility);
    out_normal = vec4(0.5 + 0.5 * normal, float(tag) / 255.0);
}
