// The picture where there is no volume: the layers over the background.
// check: LAYERS=0
// check: LAYERS=5
#define ORDER_ONLY
#include "layers.glsl"

out vec4 picture;

void main() {
    Layers layers = layers_at(gl_FragCoord.xy);
    dim_by_nearer_layers(layers);
    vec4 sum = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) sum += layers.color[n];
    picture = over_background(sum);
}
