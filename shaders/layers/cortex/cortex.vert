// check: INFLATE=0 CUT=1 SHELL=0 PAINT=0
// check: INFLATE=1 CUT=0 SHELL=0 PAINT=1
// check: INFLATE=0 CUT=2 SHELL=1 PAINT=0
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/regions.glsl"
#include "shaders/layers/cortex/cortex.h"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_NORMAL) in vec3 normal;
layout(location = ATTRIBUTE_VISIBILITY) in float ambient_visibility;
layout(location = ATTRIBUTE_REGION) in uint region;
layout(location = ATTRIBUTE_BORDER) in float border_mm;
layout(location = ATTRIBUTE_INFLATED_POSITION) in vec3 inflated_position;
layout(location = ATTRIBUTE_INFLATED_NORMAL) in vec3 inflated_normal;
layout(location = ATTRIBUTE_PAINT) in float map_value;

uniform float inflate;

out vec4 shading; // the normal and the visibility
#if !SHELL
out vec4 color_and_border;
out vec4 higher_color; // this vertex's colour and 1 if it is on the positive side of its border
#endif
#if PAINT
out float paint_value;
flat out float corner_value;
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
    paint_value = corner_value = map_value;
#endif
#if CUT == CUT_BY_PLANE && !defined(GL_ES) // which has no clip distances, and takes CUT_BY_ANY
    gl_ClipDistance[0] = (SHELL == 1 ? 1.0 : -1.0) * beyond(cut_plane, world);
#endif
    gl_Position = clip_position(world);
}
