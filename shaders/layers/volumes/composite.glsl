// Puts what a march has gathered together with the cels, and paints the activation on the cut.

// Where the cut goes through the ray-cast anatomy there is no cap, so the activation on the plane
// gets a cel of its own.
#define ON_PLANE (FOLLOWS_PLANE == 1 && ANATOMY == 1 && VOLUMES > 1 && BODY < 0)
#if ON_PLANE
#define SLOTS (CELS + 1)
#endif

#include "shaders/gpu/cels.glsl"
#include "shaders/layers/volumes/march.glsl"

uniform float presence;

const float ON_THE_CUT_MM = 0.2;

vec4 entry_on_cut(VOLUME_PARAMETERS, vec3 world) {
    vec4 entry = masked(THIS_VOLUME, world, table_entry(kind, volume, texel_in_world(THIS_VOLUME, world)));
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

vec4 activation_on_cut(vec2 at, float depth) {
    vec3 world = world_at(at, depth);
    vec4 entry = vec4(0.0);
#define ADD_ON_CUT(kind, volume, values, regions, trail) entry += entry_on_cut(kind, volume, values, regions, world);
    EACH_MAP(ADD_ON_CUT)
    float is_on_cut = float(abs(PLANE_ONLY == 1 ? beyond(cut_plane, world) : cut_depth(world)) < ON_THE_CUT_MM);
    return fogged(color_of(entry * CUT_THICKNESS_MM), depth) * is_on_cut * presence;
}

void paint_cut(inout Cels cels, vec2 at) {
#if ON_PLANE
    cels.depth[CELS] = depth_of_plane(ray_origin(at), ray_step(at));
    cels.color[CELS] = activation_on_cut(at, cels.depth[CELS]);
#elif CUT && BODY >= 0
    vec4 paint = activation_on_cut(at, cels.depth[BODY]), cap = cels.color[BODY];
    cels.color[BODY].rgb = paint.rgb * (INK == 1 ? cap.rgb : cap.aaa) + (1.0 - paint.a) * cap.rgb;
#endif
}

// `hidden` is the share of each cel that the volumes in front of it hide.
// On a plate in ink the colour is a wash, under which the lines stay black.
vec4 composite(vec4 glow, float hidden[SLOTS], Cels cels) {
    vec4 surfaces = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) surfaces += (INK == 1 ? 1.0 : 1.0 - hidden[n]) * cels.color[n];
    if (INK == 0) return over_background(glow + surfaces);
    return over_background(surfaces * vec4(glow.rgb + 1.0 - glow.a, 1.0) + (1.0 - surfaces.a) * glow);
}

// Coarse rays keep their places in the whole picture, wherever a figure's tile begins.
vec2 coarse_shift() {
    return mod(tile_origin, 2.0);
}
