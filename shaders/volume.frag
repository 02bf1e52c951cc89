// Emission and absorption through all volumes (Jainek 2007, chapters 5 and 7; Rößler et al. 2006),
// front to back. Within a step the volumes' optical depths add up, so their order does not matter.
// The layers are not steps of the march: each step knows how much of it lies in front of each.
// check: LAYERS=2 CORTEX=0 CUT=1 FOG=1 INK=1 FOLLOWS_PLANE=0 PLANE_ONLY=1 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(0) EACH_MAP(DO)=DO(0) KIND_0=Kind(0,2,false,false,true)
// check: LAYERS=0 CORTEX=-1 CUT=1 FOG=0 INK=0 FOLLOWS_PLANE=1 PLANE_ONLY=0 HIDDEN_SIDE=1 VOLUMES=2 ANATOMY=1 EACH_VOLUME(DO)=DO(0)DO(1) EACH_MAP(DO)=DO(1) KIND_0=Kind(0,3,true,true,false) KIND_1=Kind(1,4,false,false,false)

// Where the cut goes through the ray-cast anatomy there is no cap, so the activation on the plane
// gets a layer of its own.
#define ON_PLANE (FOLLOWS_PLANE == 1 && ANATOMY == 1 && VOLUMES > 1 && CORTEX < 0)
#if ON_PLANE
#define SLOTS (LAYERS + 1)
#endif

#include "layers.glsl"
#include "volumes.glsl"

uniform float presence;
uniform float shine_through;

out vec4 picture;

const float CUT_THICKNESS_MM = 20.0; // activation on the cut is drawn as if it were this thick
const float ON_THE_CUT_MM = 0.2;
const float SHINE_REACH_MM = INK == 1 ? 18.0 : 35.0; // what lies deeper gets no help to show
const float SHINE_HIDES = 0.4; // what shines through mostly adds light, and does not stain
const float GLOW = INK == 1 ? 1.0 : 1.2; // in space a map gives more light than it takes
const float LEAST_LIGHT = 0.004;   // one step of an 8-bit picture

struct Gathered {
    vec4 color;           // of the volumes, as the layers in front dim them
    float passing;        // the share of light that the volumes so far let through
    float hidden[SLOTS];  // the share of each layer that they hide
    float reaching;       // the share that the layers let through too
};

vec4 entry_on_cut(VOLUME_PARAMETERS, vec3 world) {
    vec4 entry = masked(THIS_VOLUME, world, table_entry(kind, volume, value_at(THIS_VOLUME, world)));
    return HIDDEN_SIDE == 1 && beyond(hidden_side, world) > 0.0 ? vec4(0.0) : entry;
}

vec4 fogged(vec4 color, float depth) {
    return FOG == 1 ? vec4(mix(color.rgb, background.rgb * color.a, fog_at(depth)), color.a) : color;
}

// From emission and optical depth to a premultiplied colour.
vec4 color_of(vec4 optical) {
    float alpha = 1.0 - exp(-optical.a);
    return vec4(optical.rgb * (alpha / max(optical.a, 1e-6)), alpha);
}

vec4 activation_on_cut(March march, float depth) {
    vec3 world = march.origin + depth * march.direction;
    vec4 entry = vec4(0.0);
#define ADD_ON_CUT(n) entry += entry_on_cut(VOLUME(n), world);
    EACH_MAP(ADD_ON_CUT)
    float is_on_cut = float(abs(cut_depth(world)) < ON_THE_CUT_MM);
    return fogged(color_of(entry * CUT_THICKNESS_MM), depth) * is_on_cut * presence;
}

void paint_cut(inout Layers layers, March march) {
#if ON_PLANE
    layers.depth[LAYERS] = depth_of_plane(march.origin, march.direction);
    layers.color[LAYERS] = activation_on_cut(march, layers.depth[LAYERS]);
#elif CUT && CORTEX >= 0
    vec4 paint = activation_on_cut(march, layers.depth[CORTEX]), cap = layers.color[CORTEX];
    layers.color[CORTEX].rgb = paint.rgb * (INK == 1 ? cap.rgb : cap.aaa) + (1.0 - paint.a) * cap.rgb;
#endif
}

void gather(inout Gathered gathered, Layers layers, vec4 optical, float depth) {
    vec4 color = fogged(color_of(optical), depth) * gathered.passing;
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

Step next_step(March march, float length_mm) {
    float depth = march_depth(march);
    return Step(depth, march.origin + depth * march.direction, step_mm * march.direction, length_mm, march.parity);
}

bool goes_on(March march, Gathered gathered) {
    return march_goes_on(march) && gathered.reaching > LEAST_LIGHT;
}

// On a plate in ink the colour is a wash, under which the lines stay black.
vec4 composite(Gathered gathered, Layers layers) {
    vec4 glow = gathered.color, surfaces = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) surfaces += (INK == 1 ? 1.0 : 1.0 - gathered.hidden[n]) * layers.color[n];
    if (INK == 0) return over_background(glow + surfaces);
    return over_background(surfaces * vec4(glow.rgb + 1.0 - glow.a, 1.0) + (1.0 - surfaces.a) * glow);
}

void main() {
    March march = march_begin(gl_FragCoord.xy);
    Layers layers = layers_at(gl_FragCoord.xy);
    paint_cut(layers, march);
    dim_by_nearer_layers(layers);

    Gathered gathered;
    gathered.color = vec4(0.0), gathered.passing = gathered.reaching = 1.0;
    for (int n = 0; n < SLOTS; n++) gathered.hidden[n] = 0.0;
    float length_mm = step_mm * length(march.direction) * presence;
#define BEGIN_TRAIL(n) Trail trail_##n = trail_begin(volume_##n, march);
    EACH_VOLUME(BEGIN_TRAIL)

    // Loops test at their end, since a software renderer runs a body once more before it leaves.
#if ANATOMY && VOLUMES > 1
    // Most rays end in the anatomy before they come to a map.
    do {
        Step step = next_step(march, length_mm);
        gather(gathered, layers, march.counts * volume_step(VOLUME(0), step, trail_0), step.depth);
        march_advance(march);
    } while (march.step < march.first_of_maps && goes_on(march, gathered));
#endif
    float maps_count = 0.0; // their first step only gives the next a value to start from
    do {
        Step step = next_step(march, length_mm);
        vec4 optical = vec4(0.0);
#define ADD_STEP(n) optical += volume_step(VOLUME(n), step, trail_##n);
        EACH_MAP(ADD_STEP)
        optical.rgb *= GLOW;
#if ANATOMY
        optical = maps_count * optical + volume_step(VOLUME(0), step, trail_0);
        maps_count = 1.0;
#endif
        gather(gathered, layers, march.counts * optical, step.depth);
        march_advance(march);
    } while (goes_on(march, gathered));
    picture = composite(gathered, layers);
}
