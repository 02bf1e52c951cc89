// Puts what a march has gathered together with the layers, and paints the activation on the cut.

// Where the cut goes through the ray-cast anatomy there is no cap, so the activation on the plane
// gets a layer of its own.
#define ON_PLANE (FOLLOWS_PLANE == 1 && ANATOMY == 1 && VOLUMES > 1 && CORTEX < 0)
#if ON_PLANE
#define SLOTS (LAYERS + 1)
#endif

#include "layers.glsl"
#include "volumes.glsl"

uniform float presence;

const float CUT_THICKNESS_MM = 20.0; // activation on the cut is drawn as if it were this thick
const float ON_THE_CUT_MM = 0.2;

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

vec4 activation_on_cut(vec2 at, float depth) {
    vec3 world = world_at(at, depth);
    vec4 entry = vec4(0.0);
#define ADD_ON_CUT(n) entry += entry_on_cut(VOLUME(n), world);
    EACH_MAP(ADD_ON_CUT)
    float is_on_cut = float(abs(PLANE_ONLY == 1 ? beyond(cut_plane, world) : cut_depth(world)) < ON_THE_CUT_MM);
    return fogged(color_of(entry * CUT_THICKNESS_MM), depth) * is_on_cut * presence;
}

void paint_cut(inout Layers layers, vec2 at) {
#if ON_PLANE
    layers.depth[LAYERS] = depth_of_plane(ray_origin(at), ray_step(at));
    layers.color[LAYERS] = activation_on_cut(at, layers.depth[LAYERS]);
#elif CUT && CORTEX >= 0
    vec4 paint = activation_on_cut(at, layers.depth[CORTEX]), cap = layers.color[CORTEX];
    layers.color[CORTEX].rgb = paint.rgb * (INK == 1 ? cap.rgb : cap.aaa) + (1.0 - paint.a) * cap.rgb;
#endif
}

// `hidden` is the share of each layer that the volumes in front of it hide.
// On a plate in ink the colour is a wash, under which the lines stay black.
vec4 composite(vec4 glow, float hidden[SLOTS], Layers layers) {
    vec4 surfaces = vec4(0.0);
    for (int n = 0; n < SLOTS; n++) surfaces += (INK == 1 ? 1.0 : 1.0 - hidden[n]) * layers.color[n];
    if (INK == 0) return over_background(glow + surfaces);
    return over_background(surfaces * vec4(glow.rgb + 1.0 - glow.a, 1.0) + (1.0 - surfaces.a) * glow);
}

// Coarse rays keep their places in the whole picture, wherever a figure's tile begins.
vec2 coarse_shift() {
    return mod(tile_origin, 2.0);
}
