// What the ink style's marks share. Lengths on screen are in samples.
#include "shaders/gpu/gbuffer_read.glsl"

uniform float sharpness; // 1 blurs a mark's edge over a sample; very much gives pure black and white

// How much of a sample a mark inks, this far from its middle. A thin one fades to nothing.
float inked(float off_middle, float width) {
    return clamp(min(0.5 + (0.5 * width - off_middle) * sharpness, width * sharpness), 0.0, 1.0);
}

// The steps along the surface that lead one sample to the right and one up.
mat2x3 surface_steps(vec2 at, Surface surface) {
    const float LEAST_FACING = 0.05; // at a silhouette the steps would be endless
    vec3 ray = ray_step(at);
    vec3 slope = surface.normal / min(dot(surface.normal, ray), -LEAST_FACING);
    float spread = 1.0 + surface.depth * convergence;
    return spread * mat2x3(sample_right - ray * dot(slope, sample_right),
                           sample_up - ray * dot(slope, sample_up));
}
