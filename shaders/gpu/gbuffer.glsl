// For shaders that draw into the G-buffer. With DIRECT they draw the styled cel in its place: see
// frame_direct_macros in view/gpu/frame.h.
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/material.glsl"

layout(location = 0) out vec4 out_color;

#ifdef DIRECT
#include "shaders/gpu/illustrative.glsl"

void gbuffer_write(vec3 color, float visibility, vec3 normal, int material, int part) {
    float depth = depth_from_buffer(gl_FragCoord.z);
    Surface surface = Surface(color, visibility, normal, material, part, depth, world_at(gl_FragCoord.xy, depth));
#if DIRECT == DIRECT_SHELL
    out_color = veiled(surface, 0.0, 0.0);
#else
    out_color = illustrated(surface, 0.0);
#endif
}
#else
layout(location = 1) out vec4 out_normal;

void gbuffer_write(vec3 color, float visibility, vec3 normal, int material, int part) {
    int tag = (part & (PART_NUMBERS - 1)) * MATERIALS + material;
    out_color = vec4(color, visibility);
    out_normal = vec4(0.5 + 0.5 * normal, float(tag) / 255.0);
}
#endif
