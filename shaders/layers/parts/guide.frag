// A guide line over the parts' cel, hidden where a part is nearer.
#include "shaders/gpu/frame.glsl"

uniform sampler2D gbuffer_depth;
uniform vec4 color;          // and the opacity
uniform float hidden_opacity;
uniform float dash_mm; // 0 for a solid line

in float along_mm;

out vec4 cel;

// The draughtsman's centre line: a long dash, a gap, a dot and a gap.
bool is_inked() {
    float phase = fract(along_mm / dash_mm);
    return phase < 0.62 || (phase > 0.76 && phase < 0.86);
}

void main() {
    if (dash_mm > 0.0 && !is_inked()) discard;
    bool is_hidden = texelFetch(gbuffer_depth, ivec2(gl_FragCoord.xy), 0).r < gl_FragCoord.z;
    cel = vec4(color.rgb, 1.0) * (is_hidden ? hidden_opacity : color.a);
}
