// The cortex into the G-buffer: the part that is kept, or with SHELL the part that is cut away.
// If CUT is by the plane alone, the vertex shader has clipped by it.
// check: CUT=0 SHELL=0 PAINT=2
// check: CUT=1 SHELL=0 PAINT=0
// check: CUT=2 SHELL=1 PAINT=0
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/gpu/paint.glsl"
#include "shaders/layers/cortex/cortex.h"

uniform int part;

in vec4 shading;
#if PAINT
in float paint_value;
flat in float corner_value;
#endif
#if !SHELL
in vec4 color_and_border;
in vec4 higher_color;

// Jainek blends the corners' colours. Here the border is sharp, where the signed distance crosses
// 0, and each side takes the mean colour of the corners that lie on it.
vec3 region_color() {
    vec4 lower_color = vec4(color_and_border.rgb, 1.0) - higher_color;
    vec4 side = color_and_border.w > 0.0 ? higher_color : lower_color;
    const float blend = 0.004; // keeps the quotient steady where a side has almost no weight
    return (side.rgb + blend * color_and_border.rgb) / (side.a + blend);
}
#else
vec3 region_color() {
    return vec3(1.0);
}
#endif

void main() {
#if CUT == CUT_BY_ANY
    vec3 world = world_at(gl_FragCoord.xy, depth_from_buffer(gl_FragCoord.z));
    bool is_removed = cut_depth(world) > 0.0;
    if (is_removed != bool(SHELL)) discard;
#endif
    vec4 coat = vec4(0.0);
#if PAINT
    coat = paint(paint_value, corner_value);
    if (PAINT == PAINT_ALONE && coat.a == 0.0) discard;
#endif
    gbuffer_write(mix(region_color(), coat.rgb, coat.a), shading.w, normalize(shading.xyz),
                  coat.a > 0.5 ? MATERIAL_PAINTED : MATERIAL_SURFACE, part);
}
