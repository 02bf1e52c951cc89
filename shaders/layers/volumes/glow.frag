// The picture from a coarse march: its glow, enlarged, with the cels and the cut at full detail.
// check: CELS=2 EACH_CEL(DO)=DO(0)DO(1) BODY=0 CUT=1 FOG=0 INK=0 FOLLOWS_PLANE=0 PLANE_ONLY=1 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) EACH_MAP(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,2,false,true,true,false) EACH_CLIP(DO)=DO(regions_0)
#include "shaders/layers/volumes/composite.glsl"

uniform sampler2D coarse_glow, coarse_hidden;

out vec4 picture;

void main() {
    Cels cels = cels_at(gl_FragCoord.xy);
    paint_cut(cels, gl_FragCoord.xy);
    dim_by_nearer_cels(cels);

    vec2 place = 0.5 * (gl_FragCoord.xy + coarse_shift()) / vec2(textureSize(coarse_glow, 0));
    vec4 hidden_cels = textureLod(coarse_hidden, place, 0.0);
    float hidden[SLOTS];
    for (int n = 0; n < SLOTS; n++) hidden[n] = hidden_cels[n];
    picture = composite(textureLod(coarse_glow, place, 0.0), hidden, cels);
}
