// check: INK=0
// check: INK=1
// A line down the middle of the ribbon, and a halo on either side that slopes away from the eye.
// It hides a fibre that passes well behind, and is itself hidden by a neighbour in the bundle.

uniform float line_share; // of the ribbon's width

in vec3 across;
in vec3 color;

out vec4 layer_color;

// Even beside the line the halo lies back by this share of its depth, so that fibres which touch
// merge without slivers.
const float least_setback = 0.2;

void main() {
    float from_middle = abs(across.x) / max(across.y, 1e-4);
    float into_halo = min((from_middle - line_share) / max(1.0 - line_share, 1e-4), 1.0);
    bool is_halo = into_halo > 0.0 && line_share < 1.0;
    gl_FragDepth = gl_FragCoord.z + (is_halo ? mix(least_setback, 1.0, into_halo) * across.z : 0.0);
#if INK
    layer_color = vec4(vec3(is_halo), 1.0);
#else
    // Darker towards its edges, a line looks round.
    float roundness = from_middle / line_share;
    layer_color = vec4(color * (is_halo ? 0.22 : 1.0 - 0.3 * roundness * roundness), 1.0);
#endif
}
