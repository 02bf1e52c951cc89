// From the G-buffer to a cel in the illustrative style.
// check: WIDE_LINES=0 UNBAKED=0
// check: WIDE_LINES=1 UNBAKED=1
#include "shaders/gpu/illustrative.glsl"
#include "shaders/gpu/screen_occlusion.glsl"
#include "shaders/gpu/silhouette.glsl"

out vec4 cel;

void main() {
    Surface surface = surface_at(gl_FragCoord.xy);
    if (surface.material == MATERIAL_NONE) discard;
    surface.visibility = visibility_of(gl_FragCoord.xy, surface);
    cel = illustrated(surface, silhouette(gl_FragCoord.xy, surface.depth));
}
