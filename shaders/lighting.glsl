// The light of the illustrative picture, which moves with the camera.
#include "frame.glsl"

// From over the viewer's left shoulder, as in an anatomical plate.
vec3 key_light() {
    return normalize((0.62 * sample_up - 0.42 * sample_right) / mm_per_sample - 0.66 * camera_forward);
}

// 1 at the surface point, falling to 0 at its reach. It shines through folds (Jainek, section 8.4).
float point_light(vec3 world) {
    float near = max(1.0 - distance(world, surface_point.xyz) / max(surface_point.w, 1e-6), 0.0);
    return near * near;
}
