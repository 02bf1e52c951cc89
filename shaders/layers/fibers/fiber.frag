// check: INK=0 HALO=0
// check: INK=1 HALO=1
// A line down the middle of the ribbon, and a halo on either side that slopes away from the eye.
// It hides a fibre that passes well behind, and is itself hidden by a neighbour in the bundle.
#include "shaders/gpu/screen_linear.glsl"

uniform float line_share; // of the ribbon's width

SCREEN_LINEAR in vec3 across;
SCREEN_LINEAR in vec3 color;

out vec4 cel_color;

// Even beside the line the halo lies back by this share of its depth, so that fibres which touch
// merge without slivers.
const float least_setback = 0.2;

void main() {
    vec2 side = FROM_SCREEN_LINEAR(across).xy;
    float from_middle = abs(side.x) / (line_share * max(side.y, 1e-4)); // 1 at the line's edge
#if HALO
    float into_halo = min((from_middle - 1.0) * (line_share / (1.0 - line_share)), 1.0);
    bool is_halo = into_halo > 0.0;
    gl_FragDepth = gl_FragCoord.z + (is_halo ? mix(least_setback, 1.0, into_halo) * FROM_SCREEN_LINEAR(across).z : 0.0);
#else
    const bool is_halo = false;
#endif
#if INK
    cel_color = vec4(vec3(is_halo), 1.0);
#else
    // Darker towards its edges, a line looks round.
    cel_color = vec4(FROM_SCREEN_LINEAR(color) * (is_halo ? 0.33 : 1.0 - 0.3 * from_middle * from_middle), 1.0);
#endif
}
