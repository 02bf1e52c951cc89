// check: INK=0 BY_TRACT=0
// check: INK=0 BY_TRACT=1
// check: INK=1 BY_TRACT=0
// Spreads each rung of a ribbon across the line of sight, to a width that is fixed on screen.
#include "shaders/layers/fibers/fiber_color.glsl"
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/screen_linear.glsl"

uniform float half_width; // of the line with its halo, in samples
uniform float halo_depth; // in mm

// The side, from -1 to 1, is x / y; interpolated whole, it would zigzag along a taper.
// z is how much farther the halo's edge lies in the depth buffer.
SCREEN_LINEAR out vec3 across;
SCREEN_LINEAR out vec3 color;

// A thin cylinder's diffuse and specular light (Kajiya and Kay 1989).
vec3 lit(vec3 base, vec3 tangent, float depth) {
    float toward_light = dot(tangent, key_light);
    float toward_halfway = dot(tangent, halfway_to_light);
    float diffuse = 0.5 + 0.5 * sqrt(max(1.0 - toward_light * toward_light, 0.0));
    diffuse *= mix(0.82, 1.3, own_color.a); // strands show even where they merge
    float gleam = 0.16 * pow(max(1.0 - toward_halfway * toward_halfway, 0.0), 30.0);
    // Far fibres are fainter, which tells the two hemispheres' tracts apart.
    float farness = (depth - depth_of(scene_bounds.xyz)) / scene_bounds.w;
    return mix(base * diffuse + gleam, vec3(0.9 * is_on_light), 0.38 * smoothstep(-0.35, 0.6, farness));
}

void main() {
    vec3 tangent = tangent_and_offset.xyz / FIBER_UNIT;
    float offset = tangent_and_offset.w / FIBER_UNIT;
    float depth = depth_of(position);

    vec3 sight = target_sight + convergence * (position - camera_target);
    vec3 sideways = cross(tangent, sight);
    sideways *= inversesqrt(max(dot(sideways, sideways), 1e-8));
    float reach_mm = offset * half_width * mm_per_sample * (1.0 + depth * convergence);
    gl_Position = clip_position(position + reach_mm * sideways);

    across = vec3(offset, abs(offset),
                  buffer_from_depth(depth + halo_depth) - buffer_from_depth(depth));
#if INK
    color = vec3(0.0);
#else
    vec3 outline = vec3(mix(0.95, 0.1, is_on_light));
    color = in_fog(own_color.a > 0.0 ? lit(fiber_color(tangent), tangent, depth) : outline, depth);
#endif
    across = TO_SCREEN_LINEAR(across), color = TO_SCREEN_LINEAR(color);
}
