// check: ROD=0 INK=0
// check: ROD=1 INK=1
// A ball or a rod, lit as if it were round, with a dark rim that parts it from its neighbours.
#include "shaders/gpu/lighting.glsl"

uniform float reach_mm;

in vec4 outward;
flat in vec4 paint;
flat in vec3 to_eye;

out vec4 cel;

void main() {
    float off_axis = dot(outward.xyz, outward.xyz);
    float height = sqrt(max(1.0 - off_axis, 0.0));
#if !ROD
    if (off_axis > 1.0) discard;
    gl_FragDepth = max(buffer_from_depth(outward.w - reach_mm - height * paint.w), 0.0);
#endif
    vec3 normal = outward.xyz + height * to_eye;
    float rim = min(1.1 * line_scale * mm_per_sample / paint.w, 0.3);
    float is_rim = step((1.0 - rim) * (1.0 - rim), off_axis);
#if INK
    vec3 color = paint.rgb * (1.0 - is_rim);
#else
    float gloss = gloss_of(normal);
    vec3 color = paint.rgb * (0.72 + 0.34 * dot(normal, key_light)) + 0.4 * gloss * gloss;
    color *= 1.0 - 0.55 * is_rim;
#endif
    cel = vec4(in_fog(color, outward.w), 1.0);
}
