// The first crossing of the anatomy's level, into the G-buffer. Where the cut opens the surface,
// the anatomy itself shows.
// check: INK=0 FOLLOWS_PLANE=1 PLANE_ONLY=1 HIDDEN_SIDE=0 ANATOMY=1 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,4,true,true,false,false) EACH_CLIP(DO)=DO(regions_0)
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/layers/volumes/march.glsl"

uniform float anatomy_gain; // brings its white to 1

const float ON_THE_CUT_MM = 0.05;

float inside_at_depth(March march, float depth) {
    return inside_at(FIRST_VOLUME, march.origin + depth * march.direction);
}

// Narrows a step that starts outside and ends inside, by false position.
float refined(March march, vec2 depths, vec2 insides) {
    float depth;
    for (int n = 0; n < 3; n++) {
        depth = mix(depths.x, depths.y, insides.x / min(insides.x - insides.y, -1e-9));
        float inside = inside_at_depth(march, depth);
        depths = inside > 0.0 ? vec2(depths.x, depth) : vec2(depth, depths.y);
        insides = inside > 0.0 ? vec2(insides.x, inside) : vec2(inside, insides.y);
    }
    return depth;
}

vec3 cut_normal(vec3 world) {
    const vec2 nudge = vec2(0.05, 0.0);
    return normalize(vec3(removed_at(KIND_0, world + nudge.xyy), removed_at(KIND_0, world + nudge.yxy),
                          removed_at(KIND_0, world + nudge.yyx)) - removed_at(KIND_0, world) + 1e-9);
}

void main() {
    March march = march_begin(gl_FragCoord.xy, gl_FragCoord.xy);
    float depth, inside;
    do {
        depth = march_depth(march);
        inside = inside_at_depth(march, depth);
        march_advance(march);
    } while (inside <= 0.0 && march_goes_on(march));
    if (inside <= 0.0) discard;

    // Sampled again, since zink loses what a loop keeps from its last round but one.
    float before = min(inside_at_depth(march, depth - step_mm), 0.0);
    depth = refined(march, vec2(depth - step_mm, depth), vec2(before, inside));
    vec3 world = march.origin + depth * march.direction;
    vec3 normal = normalize(outward_at(FIRST_VOLUME, world, 0.8) + 1e-9);
    gl_FragDepth = buffer_from_depth(depth);
    if (can_be_removed(KIND_0) && removed_at(KIND_0, world) > -ON_THE_CUT_MM) {
        vec4 entry = table_entry(KIND_0, volume_0, texel_in_world(FIRST_VOLUME, world));
        vec3 gray = vec3(anatomy_gain * texel_in_world(FIRST_VOLUME, world).r); // which the ink style stipples
        gbuffer_write(INK == 1 ? gray : entry.rgb / max(entry.a, 1e-6), 1.0, cut_normal(world), MATERIAL_IMAGE, 0);
    } else {
        gbuffer_write(volume_0.iso_positive.rgb, 1.0, normal, MATERIAL_UNBAKED, 0);
    }
}
