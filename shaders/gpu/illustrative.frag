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

// 1 for paint, and 0 for the grey or pale ground that it lies on.
float paint_share(Surface surface) {
    vec3 color = surface.color;
    float highest = max(color.r, max(color.g, color.b)), lowest = min(color.r, min(color.g, color.b));
    float strength = max(1.0 - lowest / max(highest, 0.05), 5.0 * (highest - 0.85));
    return surface.material == MATERIAL_PAINTED ? smoothstep(0.15, 0.55, strength) : 0.0;
}

// Paint is only darkened, so that its hue stays the legend's, and less, so that it shows in a sulcus.
vec3 lit(Surface surface) {
    float facing = dot(surface.normal, key_light());
    float open = sqrt(surface.visibility); // light adds up linearly, and the colours are sRGB
    float diffuse = 0.62 + 0.55 * smoothstep(-0.45, 1.15, facing);
    vec3 light = mix(SHADOW_TINT, vec3(diffuse), open);
    light = mix(light, vec3(min(0.42 + 0.6 * light.g, 1.0)), paint_share(surface));
    return surface.color * light + 0.07 * gloss_of(surface.normal) * surface.visibility;
}

vec3 shaded(Surface surface) {
    if (surface.material == MATERIAL_LINE) return LINE_COLOR;
    if (surface.material == MATERIAL_IMAGE) return surface.color;
    if (is_cut(surface.material)) return surface.color * light_on_cut(surface.normal);
    return lit(surface);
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
