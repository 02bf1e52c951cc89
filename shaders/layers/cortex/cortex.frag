// The cortex into the G-buffer: the part that is kept, or with SHELL the part that is cut away.
// If CUT is by the plane alone, the vertex shader has clipped by it, except in ES.
// check: CUT=0 SHELL=0 GROUND=0 BORDERS=1 PAINT=1 FADE=1 HALF=0
// check: CUT=0 SHELL=0 GROUND=2 BORDERS=0 PAINT=2 FADE=0 HALF=1
// check: CUT=1 SHELL=0 GROUND=1 BORDERS=1 PAINT=0 FADE=0 HALF=0
// check: DIRECT=1 CUT=1 SHELL=0 GROUND=1 BORDERS=1 PAINT=1 FADE=0 HALF=0
// check: DIRECT=1 CUT=0 SHELL=0 GROUND=0 BORDERS=0 PAINT=1 FADE=0 HALF=0
// check: DIRECT=2 CUT=1 SHELL=1 GROUND=0 BORDERS=0 PAINT=0 FADE=0 HALF=0
// check: CUT=2 SHELL=1 GROUND=0 BORDERS=0 PAINT=0 FADE=0 HALF=0
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/gpu/paint.glsl"
#include "shaders/layers/cortex/cortex.h"

uniform int part;
uniform vec4 solid_end; // with HALF

in vec4 shading;
#if PAINT
in vec4 paint_sample;
flat in float corner_value;
#endif

#if PAINT == PAINT_BY_REGION
in vec4 higher_sample;

// A region's value ends at its border, as its colour does below.
vec4 sample_here() {
    vec3 side = higher_sample.w > 0.0 ? higher_sample.xyz : vec3(paint_sample.xy, 1.0) - higher_sample.xyz;
    const float blend = 0.004;
    return vec4((side.xy + blend * paint_sample.xy) / (side.z + blend), paint_sample.zw);
}
#elif PAINT
vec4 sample_here() {
    return paint_sample;
}
#endif

const vec3 GYRUS = vec3(0.745, 0.74, 0.735), SULCUS = vec3(0.55, 0.55, 0.56);

#if GROUND == GROUND_REGIONS
in vec4 color_and_border;
in vec4 higher_color;

// Jainek blends the corners' colours. Here the border is sharp, where the signed distance crosses
// 0, and each side takes the mean colour of the corners that lie on it.
vec3 ground_color() {
    vec4 lower_color = vec4(color_and_border.rgb, 1.0) - higher_color;
    const float blend = 0.004; // keeps the quotient steady where a side has almost no weight
    return mix((lower_color.rgb + blend * color_and_border.rgb) / (lower_color.a + blend),
               (higher_color.rgb + blend * color_and_border.rgb) / (higher_color.a + blend),
               smooth_edge(color_and_border.w, 1.0));
}
#elif GROUND == GROUND_CURVATURE
in float curvature;
uniform float inflate;

// Folds show their own shape, so there the two greys run into each other.
vec3 ground_color() {
    float half_width = max(mix(0.35, 0.04, inflate), min(0.7 * fwidth(curvature), 0.35));
    return mix(GYRUS, SULCUS, smoothstep(-half_width, half_width, curvature));
}
#else
vec3 ground_color() {
    return GROUND == GROUND_PLAIN ? GYRUS : vec3(1.0);
}
#endif

#if BORDERS
in vec4 border;

// The distance also changes its sign within a region, where another neighbour becomes the nearest.
// There the corners on both sides have the same region.
vec4 border_line() {
    bool has_both_sides = border.w > 1e-3 && border.w < 1.0 - 1e-3;
    bool is_within_region = has_both_sides && abs(border.z - border.w * border.y) < 0.25 * border.w * (1.0 - border.w);
    return vec4(0.16, 0.16, 0.18, 1.0) * (0.8 * line_at_zero(border.x, 1.9) * float(!is_within_region));
}
#endif

void main() {
    vec4 coat = vec4(0.0);
#if PAINT
    coat = paint(sample_here(), corner_value);
#endif
#if BORDERS
    vec4 line = border_line();
    if (GROUND == GROUND_NONE) line *= coat.a; // the first coat has drawn it elsewhere
    coat = line + (1.0 - line.a) * coat;
#endif
    vec3 ground_rgb = ground_color(); // it takes derivatives, which a discard leaves undefined
    vec3 world = world_at(gl_FragCoord.xy, depth_from_buffer(gl_FragCoord.z));
#if CUT == CUT_BY_ANY || (CUT == CUT_BY_PLANE && defined(GL_ES))
    bool is_removed = cut_depth(world) > 0.0;
    if (is_removed != bool(SHELL)) discard;
#endif
#if HALF
    if (beyond(solid_end, world) > 0.0) discard;
#endif
#if GROUND == GROUND_NONE && !SHELL && defined(DIRECT)
    gbuffer_write(coat.rgb / max(coat.a, 1e-4), shading.w, normalize(shading.xyz), MATERIAL_PAINTED, part);
    out_color = vec4(out_color.rgb, 1.0) * coat.a;
#elif PAINT && defined(DIRECT)
    // Paint is lit otherwise than its ground, so the two are mixed afterwards.
    gbuffer_write(ground_rgb, shading.w, normalize(shading.xyz), GROUND == GROUND_REGIONS ? MATERIAL_PAINTED : MATERIAL_SURFACE, part);
    vec4 ground = out_color;
    gbuffer_write(coat.rgb / max(coat.a, 1e-4), shading.w, normalize(shading.xyz), MATERIAL_PAINTED, part);
    out_color = mix(ground, out_color, coat.a);
#elif GROUND == GROUND_NONE && !SHELL
    out_color = coat;
    out_normal = vec4(0.0);
#else
    gbuffer_write(coat.rgb + (1.0 - coat.a) * ground_rgb, shading.w, normalize(shading.xyz),
                  PAINT > 0 || GROUND == GROUND_PAPER ? MATERIAL_PAINTED : MATERIAL_SURFACE, part);
#endif
}
