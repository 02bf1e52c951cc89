// Darkens the rim of each cut face, to a width that is constant on screen (McGraw and
// Guayaquil-Sosa 2017, section 3.3). Its result multiplies the cel.
#include "shaders/gpu/gbuffer_read.glsl"

uniform float edge_width; // in samples

out vec4 factor;

const float EDGE_BRIGHTNESS = 0.3; // the paper's

// Another part's cut is another face; any material of this one's is the same.
bool is_other(int own, vec2 offset) {
    int tag = tag_at(beside(gl_FragCoord.xy, offset));
    return !is_cut(tag % MATERIALS) || tag / MATERIALS != own / MATERIALS;
}

void main() {
    int own = tag_at(gl_FragCoord.xy);
    if (!is_cut(own % MATERIALS)) discard;
    float reach = max(round(edge_width), 1.0);
    bool is_edge = is_other(own, vec2(reach, 0.0)) || is_other(own, vec2(-reach, 0.0)) ||
                   is_other(own, vec2(0.0, reach)) || is_other(own, vec2(0.0, -reach));
    factor = vec4(vec3(is_edge ? mix(1.0, EDGE_BRIGHTNESS, min(edge_width, 1.0)) : 1.0), 1.0);
}
