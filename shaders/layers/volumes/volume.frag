// Emission and absorption through all volumes (Jainek 2007, chapters 5 and 7; Rößler et al. 2006),
// front to back. Within a step the volumes' optical depths add up, so their order does not matter.
// The cels are not steps of the march: each step knows how much of it lies in front of each.
// check: RANGE=1 COARSE=1 MAP_STRIDE=1 CELS=2 EACH_CEL(DO)=DO(0)DO(1) BODY=0 CUT=1 FOG=1 INK=1 FOLLOWS_PLANE=0 PLANE_ONLY=1 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) EACH_MAP(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,2,false,false,true,false) EACH_CLIP(DO)=DO(regions_0)
// check: RANGE=0 COARSE=0 MAP_STRIDE=2 CELS=0 EACH_CEL(DO)= BODY=-1 CUT=1 FOG=0 INK=0 FOLLOWS_PLANE=1 PLANE_ONLY=0 HIDDEN_SIDE=1 VOLUMES=2 ANATOMY=1 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0)DO(KIND_1,volume_1,values_1,regions_1,trail_1) EACH_MAP(DO)=DO(KIND_1,volume_1,values_1,regions_1,trail_1) KIND_0=Kind(0,3,true,true,false,false) KIND_1=Kind(1,4,false,false,false,true) EACH_CLIP(DO)=DO(regions_0)DO(regions_1)

#include "shaders/layers/volumes/composite.glsl"

uniform float shine_through, shine_per_mm; // behind the cortex, the first fades at the second's rate

layout(location = 0) out vec4 picture;
#if COARSE // one ray for four samples, and glow.frag makes the picture
layout(location = 1) out vec4 hidden_cels;
#endif

const float SHINE_HIDES = 0.6; // what shines through partly adds light, and does not stain
const float GLOW = 1.2; // in the dark a map gives more light than it takes
const float LEAST_LIGHT = 0.004;   // one step of an 8-bit picture

struct Gathered {
    vec4 color;           // of the volumes, as the cels in front dim them
    float passing;        // the share of light that the volumes so far let through
    float hidden[SLOTS];  // the share of each cel that they hide
    float reaching;       // the share that the cels let through too
    float last_passed;    // the share that the last step let through
};

void gather(inout Gathered gathered, Cels cels, vec4 optical, float depth) {
    vec4 own = fogged(color_of(optical), depth), color = own * gathered.passing;
    gathered.last_passed = 1.0 - own.a;
    float through_cels = 1.0;
    for (int n = 0; n < (CELS > 0 || ON_PLANE ? SLOTS : 0); n++) {
        float behind_mm = depth - cels.depth[n];
        float in_front = clamp(1.0 - behind_mm / step_mm, 0.0, 1.0);
        float shine = n == BODY ? shine_through * clamp(1.0 - behind_mm * shine_per_mm, 0.0, 1.0) : 0.0;
        gathered.hidden[n] += max(in_front, SHINE_HIDES * shine) * color.a;
        through_cels -= (1.0 - max(in_front, shine)) * cels.color[n].a;
    }
    gathered.color += color * through_cels;
    gathered.passing -= color.a;
    gathered.reaching = gathered.passing * through_cels;
}

// The next `count` steps as one.
Step next_steps(March march, float count, float parity) {
    float depth = march_depth(march) + (count - 1.0) * step_mm, deep_mm = count * step_mm;
    float length_mm = step_mm * length(march.direction) * presence;
    return Step(depth, deep_mm, march.origin + depth * march.direction, deep_mm * march.direction, length_mm, parity);
}

#define DECLARE_TRAIL(kind, volume, values, regions, trail) Trail trail;
EACH_VOLUME(DECLARE_TRAIL)

vec4 anatomy_step(March march) {
#if ANATOMY
    return march.counts * volume_step(FIRST_VOLUME, next_steps(march, 1.0, march.parity), trail_0);
#else
    return vec4(0.0);
#endif
}

vec4 glowing(vec4 optical) {
    return optical * vec4(vec3(INK == 1 ? 1.0 : mix(GLOW, 1.0, is_on_light)), 1.0);
}

// The share of a step's glow that is drawn beside paint.
float share_in_range(Step step, Cels cels) {
#if RANGE == GLOW_EVERYWHERE || BODY < 0
    return 1.0;
#else
    vec3 middle = step.world - 0.5 * step.span;
    float depth = PLANE_ONLY == 1 ? beyond(cut_plane, middle) : cut_depth(middle);
    float in_cut = clamp(0.5 + depth / step.deep_mm, 0.0, 1.0);
    float in_air = smoothstep(0.5, 1.5, (cels.depth[BODY] - step.depth) / GLOW_CLEARANCE_MM);
    return RANGE == GLOW_IN_THE_CUT ? in_cut : max(in_cut, in_air);
#endif
}

vec4 maps_step(Step step, Cels cels) {
    vec4 optical = vec4(0.0);
#define ADD_MAP(kind, volume, values, regions, trail) optical += volume_step(kind, volume, values, regions, step, trail);
    EACH_MAP(ADD_MAP)
    return glowing(optical) * share_in_range(step, cels);
}

bool goes_on(March march, Gathered gathered) {
    return march_goes_on(march) && gathered.reaching > LEAST_LIGHT;
}

// Whether a stride of steps like the last would leave any light.
bool outlasts_stride(March march, Gathered gathered) {
    for (int n = 0; n < MAP_STRIDE; n++) gathered.reaching *= gathered.last_passed;
    return goes_on(march, gathered);
}

// Loops test at their end, since a software renderer runs a body once more before it leaves.
void march_through_clouds(March march, Cels cels, inout Gathered gathered) {
#if ANATOMY && VOLUMES > 1
    // Most rays end in the anatomy before they come to a map. The next loop takes at least one
    // stride, so their last is left to it.
    do {
        gather(gathered, cels, anatomy_step(march), march_depth(march));
        march_advance(march);
    } while (march.step < march.first_of_maps && outlasts_stride(march, gathered));
#endif
    float maps_count = 0.0; // their first stride only gives the next a value to start from
    float maps_parity = 0.0;
    do {
        vec4 maps = maps_step(next_steps(march, float(MAP_STRIDE), maps_parity), cels) * (maps_count * march.counts);
        maps_count = 1.0, maps_parity = 1.0 - maps_parity;
        for (int n = 0; n < MAP_STRIDE; n++) {
            gather(gathered, cels, maps + anatomy_step(march), march_depth(march));
            march_advance(march);
        }
    } while (goes_on(march, gathered));
}

vec4 surfaces_crossed(Step step, Cels cels) {
    vec4 optical = vec4(0.0);
#define ADD_CROSSING(kind, volume, values, regions, trail) optical += iso_crossing(kind, volume, values, regions, step, trail);
    EACH_MAP(ADD_CROSSING)
    optical = glowing(optical) * share_in_range(step, cels);
#if ANATOMY
    optical += iso_crossing(FIRST_VOLUME, step, trail_0);
#endif
    return optical;
}

// A normal costs four samples, so the inner loop only looks for the next crossing. It tests first:
// if it tests last, Mesa 22 leaves wrong values to the rays that end it early.
void march_through_surfaces(March march, Cels cels, inout Gathered gathered) {
    do {
        March last = march;
        vec4 clouds = vec4(0.0);
        float in_front = 1.0; // the share of the last step before its first crossing
        while (in_front == 1.0 && goes_on(march, gathered)) {
            last = march;
            clouds = maps_step(next_steps(march, 1.0, march.parity), cels) * march.counts + anatomy_step(march);
#define FIND_CROSSING(kind, volume, values, regions, trail) in_front = min(in_front, share_before_crossing(kind, trail));
            EACH_VOLUME(FIND_CROSSING)
            gather(gathered, cels, clouds * in_front, march_depth(march));
            march_advance(march);
        }
        vec4 surfaces = surfaces_crossed(next_steps(last, 1.0, 0.0), cels) * last.counts;
        gather(gathered, cels, surfaces + clouds * (1.0 - in_front), march_depth(last));
    } while (goes_on(march, gathered));
}

void main() {
#if COARSE
    vec2 at = 2.0 * gl_FragCoord.xy - coarse_shift();
    March march = march_begin(at, 2.0 * gl_FragCoord.xy);
    Cels cels = cels_at(min(at, tile_size - 1.0));
#else
    March march = march_begin(gl_FragCoord.xy, gl_FragCoord.xy);
    Cels cels = cels_at(gl_FragCoord.xy);
    paint_cut(cels, gl_FragCoord.xy);
#endif
    dim_by_nearer_cels(cels);

    Gathered gathered;
    gathered.color = vec4(0.0), gathered.passing = gathered.reaching = 1.0;
    for (int n = 0; n < SLOTS; n++) gathered.hidden[n] = 0.0;
#define BEGIN_TRAIL(kind, volume, values, regions, trail) trail = trail_begin(volume, march);
    EACH_VOLUME(BEGIN_TRAIL)
#define OR_IS_ISO(kind, volume, values, regions, trail) || kind.mode == MODE_ISO
    if (false EACH_VOLUME(OR_IS_ISO)) march_through_surfaces(march, cels, gathered);
    else march_through_clouds(march, cels, gathered);

#if COARSE
    picture = gathered.color;
    vec4 hidden = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) hidden[n] = gathered.hidden[n];
    hidden_cels = hidden;
#else
    picture = composite(gathered.color, gathered.hidden, cels);
#endif
}
