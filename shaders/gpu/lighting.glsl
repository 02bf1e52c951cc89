// The light of the illustrative picture, which moves with the camera.
#include "shaders/gpu/frame.glsl"

// A cut is flat, and lit only enough to tell the faces of a corner apart.
float light_on_cut(vec3 normal) {
    return 0.80 + 0.22 * dot(normal, key_light);
}

// A broad highlight, which shows the roundness of the gyri.
float gloss_of(vec3 normal) {
    float gloss = max(dot(normal, halfway_to_light), 0.0);
    gloss *= gloss, gloss *= gloss, gloss *= gloss;
    return gloss * gloss;
}

// 1 at the surface point, falling to 0 at its reach. It shines through folds (Jainek, section 8.4).
float point_light(vec3 world) {
    if (HAS_POINT == 0) return 0.0;
    float near = max(1.0 - distance(world, surface_point.xyz) / max(surface_point.w, 1e-6), 0.0);
    return near * near;
}
