// Emission and absorption through all volumes (Jainek 2007, chapters 5 and 7; Rößler et al. 2006),
// front to back. Within a step the volumes' optical depths add up, so their order does not matter.
// The layers are not steps of the march: each step knows how much of it lies in front of each.
// check: COARSE=1 MAP_STRIDE=1 LAYERS=2 CORTEX=0 CUT=1 FOG=1 INK=1 FOLLOWS_PLANE=0 PLANE_ONLY=1 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(0) EACH_MAP(DO)=DO(0) KIND_0=Kind(0,2,false,false,true)
// check: COARSE=0 MAP_STRIDE=2 LAYERS=0 CORTEX=-1 CUT=1 FOG=0 INK=0 FOLLOWS_PLANE=1 PLANE_ONLY=0 HIDDEN_SIDE=1 VOLUMES=2 ANATOMY=1 EACH_VOLUME(DO)=DO(0)DO(1) EACH_MAP(DO)=DO(1) KIND_0=Kind(0,3,true,true,false) KIND_1=Kind(1,4,false,false,false)

#include "composite.glsl"

uniform float shine_through;

layout(location = 0) out vec4 picture;
#if COARSE // one ray for four samples, and glow.frag makes the picture
layout(location = 1) out vec4 hidden_layers;
#endif

const float SHINE_REACH_MM = INK == 1 ? 18.0 : 35.0; // what lies deeper gets no help to show
const float SHINE_HIDES = 0.6; // what shines through partly adds light, and does not stain
const float GLOW = 1.2; // in the dark a map gives more light than it takes
const float LEAST_LIGHT = 0.004;   // one step of an 8-bit picture

struct Gathered {
    vec4 color;           // of the volumes, as the layers in front dim them
    float passing;        // the share of light that the volumes so far let through
    float hidden[SLOTS];  // the share of each layer that they hide
    float reaching;       // the share that the layers let through too
    float last_passed;    // the share that the last step let through
};

void gather(inout Gathered gathered, Layers layers, vec4 optical, float depth) {
    vec4 own = fogged(color_of(optical), depth), color = own * gathered.passing;
    gathered.last_passed = 1.0 - own.a;
    float through_layers = 1.0;
    for (int n = 0; n < (LAYERS > 0 || ON_PLANE ? SLOTS : 0); n++) {
        float behind_mm = depth - layers.depth[n];
        float in_front = clamp(1.0 - behind_mm / step_mm, 0.0, 1.0);
        float shine = n == CORTEX ? shine_through * clamp(1.0 - behind_mm / SHINE_REACH_MM, 0.0, 1.0) : 0.0;
        gathered.hidden[n] += max(in_front, SHINE_HIDES * shine) * color.a;
        through_layers -= (1.0 - max(in_front, shine)) * layers.color[n].a;
    }
    gathered.color += color * through_layers;
    gathered.passing -= color.a;
    gathered.reaching = gathered.passing * through_layers;
}

// The next `count` steps as one.
Step next_steps(March march, float count, float length_mm, float parity) {
    float depth = march_depth(march) + (count - 1.0) * step_mm, deep_mm = count * step_mm;
    return Step(depth, deep_mm, march.origin + depth * march.direction, deep_mm * march.direction, length_mm, parity);
}

bool goes_on(March march, Gathered gathered) {
    return march_goes_on(march) && gathered.reaching > LEAST_LIGHT;
}

// Whether a stride of steps like the last would leave any light.
bool outlasts_stride(March march, Gathered gathered) {
    for (int n = 0; n < MAP_STRIDE; n++) gathered.reaching *= gathered.last_passed;
    return goes_on(march, gathered);
}

void main() {
#if COARSE
    vec2 at = 2.0 * gl_FragCoord.xy - coarse_shift();
    March march = march_begin(at, 2.0 * gl_FragCoord.xy);
    Layers layers = layers_at(min(at, tile_size - 1.0));
#else
    March march = march_begin(gl_FragCoord.xy, gl_FragCoord.xy);
    Layers layers = layers_at(gl_FragCoord.xy);
    paint_cut(layers, gl_FragCoord.xy);
#endif
    dim_by_nearer_layers(layers);

    Gathered gathered;
    gathered.color = vec4(0.0), gathered.passing = gathered.reaching = 1.0;
    for (int n = 0; n < SLOTS; n++) gathered.hidden[n] = 0.0;
    float length_mm = step_mm * length(march.direction) * presence;
#define BEGIN_TRAIL(n) Trail trail_##n = trail_begin(volume_##n, march);
    EACH_VOLUME(BEGIN_TRAIL)

#define ANATOMY_STEP (march.counts * volume_step(VOLUME(0), next_steps(march, 1.0, length_mm, march.parity), trail_0))

    // Loops test at their end, since a software renderer runs a body once more before it leaves.
#if ANATOMY && VOLUMES > 1
    // Most rays end in the anatomy before they come to a map. The next loop takes at least one
    // stride, so their last is left to it.
    do {
        gather(gathered, layers, ANATOMY_STEP, march_depth(march));
        march_advance(march);
    } while (march.step < march.first_of_maps && outlasts_stride(march, gathered));
#endif
    float glow = INK == 1 ? 1.0 : mix(GLOW, 1.0, is_on_light);
    float maps_count = 0.0; // their first stride only gives the next a value to start from
    float maps_parity = 0.0;
    do {
        Step stride = next_steps(march, float(MAP_STRIDE), length_mm, maps_parity);
        vec4 maps = vec4(0.0);
#define ADD_STRIDE(n) maps += volume_step(VOLUME(n), stride, trail_##n);
        EACH_MAP(ADD_STRIDE)
        maps *= vec4(vec3(glow), 1.0) * maps_count * march.counts;
        maps_count = 1.0, maps_parity = 1.0 - maps_parity;
        for (int n = 0; n < MAP_STRIDE; n++) {
            vec4 optical = maps;
#if ANATOMY
            optical += ANATOMY_STEP;
#endif
            gather(gathered, layers, optical, march_depth(march));
            march_advance(march);
        }
    } while (goes_on(march, gathered));

#if COARSE
    picture = gathered.color;
    hidden_layers = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) hidden_layers[n] = gathered.hidden[n];
#else
    picture = composite(gathered.color, gathered.hidden, layers);
#endif
}
