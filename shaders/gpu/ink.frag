// The pen-and-ink style (Svetachov 2010, chapters 3 and 5). The macros leave out what a cel
// cannot hold: CUTS is for cut faces, BORDERS for lines between parts and UNBAKED for surfaces with
// no occlusion. FOCUS counts the cels to keep clear of.
// check: CUTS=0 BORDERS=0 UNBAKED=0 HATCHINGS=1 FOCUS=0 WIDE_LINES=0 DRAG=0
// check: CUTS=1 BORDERS=1 UNBAKED=1 HATCHINGS=1 FOCUS=1 WIDE_LINES=1 DRAG=1
// check: CUTS=0 BORDERS=1 UNBAKED=0 HATCHINGS=3 FOCUS=4 WIDE_LINES=1 DRAG=0
#include "shaders/gpu/ink_hatching.glsl"
#include "shaders/gpu/ink_outline.glsl"
#include "shaders/gpu/ink_stipple.glsl"
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/screen_occlusion.glsl"

uniform float least_darkness;
uniform float strength;      // less than 1 for a surface that is seen through
uniform float paper_opacity; // between the marks
uniform float ink_gray;
uniform bool has_ventricles;

out vec4 cel;

const float MIDDLE_TONE = 0.5, FLUID_TONE = 0.76;
const float BLACK_VISIBILITY = 0.1; // the depths of a sulcus are filled in

#if FOCUS
uniform sampler2D focus_depth[FOCUS];
uniform float halo_reach;

// Whether something to be kept clear shows at a sample, through this cel or before it.
float focus_at(vec2 at, float hidden_from) {
    float nearest = texelFetch(focus_depth[0], ivec2(at), 0).r;
#if FOCUS > 1
    nearest = min(nearest, texelFetch(focus_depth[1], ivec2(at), 0).r);
#endif
#if FOCUS > 2
    nearest = min(nearest, texelFetch(focus_depth[2], ivec2(at), 0).r);
#endif
#if FOCUS == MOST_FOCUS
    nearest = min(nearest, texelFetch(focus_depth[3], ivec2(at), 0).r);
#endif
    return float(nearest < hidden_from);
}

// 1 in the open, falling to 0 at a fibre (section 5.2).
float clearance(vec2 at, float depth) {
    const int NEIGHBORS = DRAG == 1 ? 4 : 12;
    const float CROWDED = 0.45; // the share of them at which no mark is left
    float hidden_from = paper_opacity < 1.0 ? 1.0 : buffer_from_depth(depth);
    float near = CROWDED * focus_at(at, hidden_from);
    for (int i = 0; i < NEIGHBORS; i++)
        near += focus_at(beside(at, round(halo_reach * sunflower(i, NEIGHBORS))), hidden_from) / float(NEIGHBORS);
    return max(1.0 - near / CROWDED, 0.0);
}
#else
float clearance(vec2 at, float depth) {
    return 1.0;
}
#endif

bool is_fluid(Surface surface) {
    return has_ventricles && surface.material == MATERIAL_WHITE && surface.part == PART_FLUID;
}

// From 0 on a crown that faces the light to 1 in the depth of a sulcus.
float darkness_of(Surface surface) {
    float lit = smoothstep(-0.35, 1.0, dot(surface.normal, key_light));
    float open = smoothstep(0.0, 0.95, surface.visibility);
    float darkness = 1.0 - mix(0.38, 1.0, lit) * mix(0.12, 1.0, open);
    darkness = mix(least_darkness, 1.0, darkness);
    if (CUTS == 1 && is_fluid(surface)) darkness = FLUID_TONE;
    return mix(MIDDLE_TONE, darkness, shading);
}

float shade(Surface surface, mat2x3 steps, float weight) {
    float darkness = darkness_of(surface) * mix(0.4, 1.0, strength);
    Hatching hatching = hatchings[HATCHINGS == 1 ? 0 : surface.part % HATCHINGS];
    float lines = hatch(surface.world, steps, hatching, darkness, weight);
    bool is_filled = surface.visibility < BLACK_VISIBILITY * shading * strength * weight * min(hatch_width, 1.0);
    return is_filled ? 1.0 : lines;
}

// Only activation gives colour. On a cut, it is what is not the anatomy's grey.
vec3 paper_under(Surface surface) {
    vec3 color = surface.color;
    bool is_painted_cut = CUTS == 1 && surface.material == MATERIAL_IMAGE && distance(color, color.gbr) > 0.25;
    return surface.material == MATERIAL_PAINTED || is_painted_cut ? color : vec3(1.0);
}

void main() {
    vec2 at = gl_FragCoord.xy;
    Surface surface = surface_at(at);
    if (surface.material == MATERIAL_NONE) discard;
    surface.visibility = visibility_of(at, surface);
    mat2x3 steps = surface_steps(at, surface);
    float weight = clearance(at, surface.depth) * (1.0 - fog_at(surface.depth)) * (1.0 - point_light(surface.world));

    float ink = shade(surface, steps, weight);
#if CUTS
    if (is_cut(surface.material) && !is_fluid(surface)) ink = stipple(at, surface, steps, weight);
    if (surface.material == MATERIAL_LINE) ink = 1.0;
#endif
    ink = max(ink, silhouette(at, surface.depth, weight * mix(0.2, 1.0, strength)));
#if BORDERS
    ink = max(ink, border(at, surface));
#endif

    cel = mix(vec4(paper_under(surface), 1.0) * paper_opacity, vec4(vec3(ink_gray), 1.0), ink);
}
