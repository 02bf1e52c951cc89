// The picture from a coarse march: its glow, enlarged, with the layers and the cut at full detail.
// check: LAYERS=2 CORTEX=0 CUT=1 FOG=0 INK=0 FOLLOWS_PLANE=0 PLANE_ONLY=1 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(0) EACH_MAP(DO)=DO(0) KIND_0=Kind(0,2,false,true,true)
#include "composite.glsl"

uniform sampler2D coarse_glow, coarse_hidden;

out vec4 picture;

void main() {
    Layers layers = layers_at(gl_FragCoord.xy);
    paint_cut(layers, gl_FragCoord.xy);
    dim_by_nearer_layers(layers);

    vec2 place = 0.5 * (gl_FragCoord.xy + coarse_shift()) / vec2(textureSize(coarse_glow, 0));
    vec4 hidden_layers = textureLod(coarse_hidden, place, 0.0);
    float hidden[SLOTS];
    for (int n = 0; n < SLOTS; n++) hidden[n] = hidden_layers[n];
    picture = composite(textureLod(coarse_glow, place, 0.0), hidden, layers);
}
