// The illustrative style: calm colours under baked occlusion and diffuse light, with silhouettes.
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/material.glsl"

uniform float opacity;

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
    float facing = dot(surface.normal, key_light);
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

// Premultiplied. `line` is the strength of the silhouette.
vec4 illustrated(Surface surface, float line) {
    float glow = point_light(surface.world);
    vec3 color = mix(mix(shaded(surface), vec3(1.0), glow), LINE_COLOR, LINE_STRENGTH * line);
    return vec4(in_fog(color, surface.depth), 1.0) * max(opacity, glow);
}

// ---- What is cut away: a faint veil that shows its folds, inside a bright outline (Jainek, chapter 7) ----

vec3 shell_color() {
    return mix(vec3(1.0), vec3(0.25, 0.27, 0.32), is_on_light);
}

float veil_of(Surface surface) {
    const float FACING = 0.035, TURNED_AWAY = 0.27;
    float turned = 1.0 - abs(dot(surface.normal, camera_forward));
    return mix(FACING, TURNED_AWAY, turned * turned) * sqrt(surface.visibility);
}

// Premultiplied. `fold` is 1 where the shell passes before more of itself.
vec4 veiled(Surface surface, float line, float fold) {
    float glow = point_light(surface.world) * (0.3 + 0.7 * max(surface.visibility, fold));
    float alpha = max(max(veil_of(surface), LINE_STRENGTH * line), glow);
    return vec4(shell_color(), 1.0) * min(alpha, 1.0) * (1.0 - fog_at(surface.depth));
}
