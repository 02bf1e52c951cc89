// check: INFLATE=0 CUT=1 SHELL=0 PAINT=0
// check: INFLATE=1 CUT=0 SHELL=0 PAINT=1
// check: INFLATE=0 CUT=2 SHELL=1 PAINT=0
#include "cut.glsl"
#include "regions.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float ambient_visibility;
layout(location = 3) in uint region;
layout(location = 4) in float border_mm;
layout(location = 5) in vec3 inflated_position;
layout(location = 6) in vec3 inflated_normal;
layout(location = 7) in float map_value;

uniform float inflate;

out vec4 shading; // the normal and the visibility
#if !SHELL
out vec4 color_and_border;
out vec4 higher_color; // this vertex's colour and 1 if it is on the positive side of its border
#endif
#if PAINT
out float paint_value;
#endif
invariant gl_Position; // coats of paint must meet at equal depths

void main() {
    vec3 world = position;
    shading = vec4(normal, ambient_visibility);
#if INFLATE
    // The sulci open to the light, but stay darker, so that the folding can still be read.
    float opened = mix(0.55, 0.95, smoothstep(0.02, 0.5, ambient_visibility));
    world = mix(position, inflated_position, inflate);
    shading = mix(shading, vec4(inflated_normal, opened), vec4(vec3(inflate), sqrt(inflate)));
#endif
#if !SHELL
    color_and_border = vec4(region_entry(region).rgb, border_mm);
    higher_color = border_mm > 0.0 ? vec4(color_and_border.rgb, 1.0) : vec4(0.0);
#endif
#if PAINT
    paint_value = map_value;
#endif
#if CUT == 1
    gl_ClipDistance[0] = (SHELL == 1 ? 1.0 : -1.0) * beyond(cut_plane, world);
#endif
    gl_Position = clip_position(world);
}
