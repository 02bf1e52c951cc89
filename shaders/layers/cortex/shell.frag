// From the G-buffer to the cel of what is cut away.
// check: WIDE_LINES=0
// check: WIDE_LINES=1
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/illustrative.glsl"
#include "shaders/gpu/silhouette.glsl"

uniform sampler2D kept_depth;

out vec4 cel;

void main() {
    Surface surface = surface_at(gl_FragCoord.xy);
    if (surface.material == MATERIAL_NONE) discard;
    float behind = largest_step(gl_FragCoord.xy, surface.depth);

    // The outline is where a neighbour is empty, but not over what is kept nor along the cut.
    bool is_edge = behind > 0.9 * (far_depth - surface.depth) &&
                   texelFetch(kept_depth, ivec2(gl_FragCoord.xy), 0).r == 1.0;
    float line = is_edge ? outline_weight() * smoothstep(0.2, 0.8, cut_depth(surface.world)) : 0.0;
    cel = veiled(surface, line, smoothstep(1.0, 4.0, behind));
}
