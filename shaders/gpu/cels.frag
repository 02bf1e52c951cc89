// The picture where there is no volume: the cels over the background.
// check: CELS=0 EACH_CEL(DO)=
// check: CELS=5 EACH_CEL(DO)=DO(0)DO(1)DO(2)DO(3)DO(4)
#define ORDER_ONLY
#include "shaders/gpu/cels.glsl"

out vec4 picture;

void main() {
    Cels cels = cels_at(gl_FragCoord.xy);
    dim_by_nearer_cels(cels);
    vec4 sum = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) sum += cels.color[n];
    picture = over_background(sum);
}
