// check: LAYERS=2
#include "frame.glsl"

#if LAYERS > 0
uniform sampler2D layer_color[LAYERS];
uniform sampler2D layer_depth[LAYERS];
#endif

out vec4 picture;

void main() {
    picture = vec4(0.0);
    ivec2 at = ivec2(gl_FragCoord.xy);
#if LAYERS > 0
    picture = texelFetch(layer_color[0], at, 0);
#endif
#if LAYERS > 1
    vec4 other = texelFetch(layer_color[1], at, 0);
    bool is_nearer = texelFetch(layer_depth[1], at, 0).r < texelFetch(layer_depth[0], at, 0).r;
    picture = is_nearer ? other + (1.0 - other.a) * picture : picture + (1.0 - picture.a) * other;
#endif
    picture += (1.0 - picture.a) * background.a * vec4(background.rgb, 1.0);
}
