// An object into the G-buffer. With CUT it is opened, and shows as a hollow shell.
// check: CUT=0
// check: CUT=1
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/gbuffer.glsl"

uniform vec3 color;
uniform int part;

in vec4 shading;
in vec3 world;

const float INSIDE_VISIBILITY = 0.4;
const float LIP_MM = 2.0; // a band along the cut gives the shell an edge

void main() {
    vec4 facing = gl_FrontFacing ? shading : vec4(-shading.xyz, INSIDE_VISIBILITY);
    int material = MATERIAL_SURFACE;
#if CUT
    float depth = cut_depth(world);
    if (depth > 0.0) discard;
    if (depth > -LIP_MM) material = MATERIAL_WHITE;
#endif
    gbuffer_write(color, facing.w, normalize(facing.xyz), material, part);
}
