// Counts surfaces in the stencil. For the sphere, only those before its far wall count.
// check: SPHERE=0
// check: SPHERE=1
#include "shaders/gpu/cut.glsl"

in vec3 world;

void main() {
#if SPHERE
    bool is_past_middle = dot(world - cut_sphere.xyz, ray_step(gl_FragCoord.xy)) > 0.0;
    if (is_past_middle && sphere_depth(world) < 0.0) discard;
#endif
}
