// What is cut away: a faint veil that shows its folds, inside a bright outline (Jainek, chapter 7).
// check: WIDE_LINES=0
// check: WIDE_LINES=1
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/silhouette.glsl"

uniform float opacity;
uniform sampler2D kept_depth;

out vec4 cel;

const float VEIL = 0.035;      // the opacity where the shell faces the viewer
const float VEIL_AT_RIM = 0.2; // and where it turns away

void main() {
    Surface surface = surface_at(gl_FragCoord.xy);
    if (surface.material == MATERIAL_NONE) discard;
    float behind = largest_step(gl_FragCoord.xy, surface.depth);
    float turned = 1.0 - abs(dot(surface.normal, camera_forward));
    float veil = mix(VEIL, VEIL_AT_RIM, turned * turned) * sqrt(surface.visibility);

    // The outline is where a neighbour is empty, but not over what is kept nor along the cut.
    bool is_edge = behind > 0.9 * (far_depth - surface.depth) &&
                   texelFetch(kept_depth, ivec2(gl_FragCoord.xy), 0).r == 1.0;
    float outline = is_edge ? outline_weight() * smoothstep(0.2, 0.8, cut_depth(surface.world)) : 0.0;

    float glow = point_light(surface.world);
    float fold = smoothstep(1.0, 4.0, behind);
    float alpha = max(max(veil * opacity, 0.9 * outline), glow * (0.3 + 0.7 * max(surface.visibility, fold)));
    vec3 color = mix(vec3(1.0), vec3(0.25, 0.27, 0.32), is_on_light);
    cel = vec4(color, 1.0) * min(alpha, 1.0) * (1.0 - fog_at(surface.depth));
}
