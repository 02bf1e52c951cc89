// check: ROD=0
// check: ROD=1
// One corner of the quad that faces the eye, on which a ball or a rod is painted.
#include "shaders/layers/points/ball.glsl"

out vec4 outward;     // from the axis, in radii; and the depth of the axis
flat out vec4 paint;  // the colour, and the radius
flat out vec3 to_eye; // across the rod

const float LEAST_RADIUS = 0.6; // in samples, or thin things would break up

void main() {
    int bits = int(color_and_corner.a * 255.0 + 0.5);
    vec2 corner = 2.0 * vec2(bits & 1, bits >> 1) - 1.0;
    float depth = depth_of(position);
    float radius = max(radius_mm, LEAST_RADIUS * mm_per_sample * (1.0 + depth * convergence));
    vec3 sight = normalize(target_sight + convergence * (position - camera_target));
#if ROD
    vec3 along = corner.y * (position - other_end);
    vec3 across = normalize(cross(sight, along) + 1e-9 * sample_up);
    vec3 offset = corner.x * across;
    to_eye = normalize(cross(across, along) + 1e-9 * sample_up);
    to_eye *= -sign(dot(to_eye, sight));
#else
    vec3 across = normalize(cross(sight, sample_up));
    vec3 offset = corner.x * across + corner.y * cross(across, sight);
    to_eye = -sight;
#endif
    outward = vec4(offset, depth);
    paint = vec4(color_and_corner.rgb, radius);
    gl_Position = brought_nearer(position + radius * offset, depth);
}
