// check: INFLATE=0 FLAT=0 CUT=1 SHELL=0 GROUND=1 BORDERS=1 PAINT=0 WALL=1
// check: INFLATE=1 FLAT=1 CUT=0 SHELL=0 GROUND=2 BORDERS=0 PAINT=2 WALL=0
// check: INFLATE=0 FLAT=0 CUT=2 SHELL=1 GROUND=0 BORDERS=0 PAINT=0 WALL=0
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
layout(location = ATTRIBUTE_PAINT) in vec4 paint_vertex;
layout(location = ATTRIBUTE_CURVATURE) in float vertex_curvature;
layout(location = ATTRIBUTE_FLAT_POSITION) in vec2 flat_position;

uniform float inflate, flatten;
uniform bool shows_folding; // by the colour of the first coat
uniform mat4 world_from_flat;
uniform vec4 solid_end; // with WALL

out vec4 shading; // the normal and the visibility
#if GROUND == GROUND_REGIONS
out vec4 color_and_border;
out vec4 higher_color; // this vertex's colour and 1 if it is on the positive side of its border
#elif GROUND == GROUND_CURVATURE
out float curvature;
#endif
#if BORDERS
out vec4 border; // the signed distance, the region, and that and 1 if it is on the positive side
#endif
#if PAINT
out vec4 paint_sample;
flat out float corner_value;
#endif
#if PAINT == PAINT_BY_REGION
out vec4 higher_sample; // the value, has_data and 1 if it is on the positive side; and the distance
#endif
invariant gl_Position; // coats of paint must meet at equal depths

void main() {
    vec3 world = position;
    shading = vec4(normal, ambient_visibility);
    // The sulci open to the light, but stay darker unless their colour shows the folding.
    float opened = shows_folding ? 0.9 : mix(0.55, 0.95, smoothstep(0.02, 0.5, ambient_visibility));
#if INFLATE
    world = mix(position, inflated_position, inflate);
    shading = mix(shading, vec4(inflated_normal, opened), vec4(vec3(inflate), sqrt(inflate)));
#endif
#if FLAT
    world = mix(world, (world_from_flat * vec4(flat_position, 0.0, 1.0)).xyz, flatten);
    shading = mix(shading, vec4(world_from_flat[2].xyz, opened), flatten);
#endif
#if WALL // The medial wall, which has no region, must not come through the solid's face.
    if (region == 0u) world -= solid_end.xyz * max(beyond(solid_end, world) + WALL_CLEARANCE_MM, 0.0);
#endif
#if GROUND == GROUND_REGIONS
    color_and_border = vec4(region_entry(region).rgb, border_mm);
    higher_color = border_mm > 0.0 ? vec4(color_and_border.rgb, 1.0) : vec4(0.0);
#elif GROUND == GROUND_CURVATURE
    curvature = vertex_curvature;
#endif
#if BORDERS
    border = vec4(border_mm, float(region), border_mm > 0.0 ? vec2(region, 1.0) : vec2(0.0));
#endif
#if PAINT
    paint_sample = paint_vertex;
    corner_value = paint_vertex.x;
#endif
#if PAINT == PAINT_BY_REGION
    higher_sample = vec4(border_mm > 0.0 ? vec3(paint_vertex.xy, 1.0) : vec3(0.0), border_mm);
#endif
#if CUT == CUT_BY_PLANE && !defined(GL_ES) // which has no clip distances
    gl_ClipDistance[0] = (SHELL == 1 ? 1.0 : -1.0) * beyond(cut_plane, world);
#endif
    gl_Position = clip_position(world);
}
