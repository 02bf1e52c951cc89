// The illustrative style: calm colours under baked occlusion and diffuse light, with silhouettes.
// check: WIDE_LINES=0 UNBAKED=0
// check: WIDE_LINES=1 UNBAKED=1
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/screen_occlusion.glsl"
#include "shaders/gpu/silhouette.glsl"

uniform float opacity;

out vec4 cel;

const vec3 LINE_COLOR = vec3(0.10, 0.09, 0.11);
const vec3 SHADOW_TINT = vec3(0.20, 0.19, 0.25); // the depths of a sulcus are cool, not black

vec3 lit(Surface surface) {
    float facing = dot(surface.normal, key_light());
    float open = sqrt(surface.visibility); // light adds up linearly, and the colours are sRGB
    float diffuse = 0.62 + 0.55 * smoothstep(-0.45, 1.15, facing);
    vec3 color = surface.color * mix(SHADOW_TINT, vec3(diffuse), open);
    return color + 0.07 * gloss_of(surface.normal) * surface.visibility;
}

vec3 shaded(Surface surface) {
    if (surface.material == MATERIAL_LINE) return LINE_COLOR;
    if (surface.material == MATERIAL_IMAGE) return surface.color;
    // A cut is flat, and lit only enough to tell the faces of a corner apart.
    if (is_cut(surface.material)) return surface.color * (0.80 + 0.22 * dot(surface.normal, key_light()));
    vec3 color = lit(surface);
    return surface.material == MATERIAL_PAINTED ? mix(color, surface.color, 0.6) : color;
}

void main() {
    Surface surface = surface_at(gl_FragCoord.xy);
    if (surface.material == MATERIAL_NONE) discard;
    surface.visibility = visibility_of(gl_FragCoord.xy, surface);
    float line = silhouette(gl_FragCoord.xy, surface.depth);
    float glow = point_light(surface.world);
    vec3 color = mix(mix(shaded(surface), vec3(1.0), glow), LINE_COLOR, 0.9 * line);
    cel = vec4(in_fog(color, surface.depth), 1.0) * max(opacity, glow);
}
