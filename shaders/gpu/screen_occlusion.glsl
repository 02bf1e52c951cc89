// Ambient visibility estimated from the G-buffer, where none is baked (Svetachov 2010, section 3.3).
// Each neighbour counts by how high it stands over the tangent plane, and not at all from far in
// front, which spares the dark fringe that the paper's sum leaves around near things. The pattern
// is the same at every sample, since noise would fray the lines.
#include "shaders/gpu/gbuffer_read.glsl"

float screen_visibility(vec2 at, Surface surface) {
    const int NEIGHBORS = 16;
    const float REACH_MM = 5.0;
    const float MOST_REACH = TILE_OVERLAP - 2.0;
    const float FADE_MM = 25.0;
    const float LEVEL = 0.1; // the sine of the height at which a neighbour starts to count
    const float GAIN = 3.2;  // a sulcus is hemmed in from two sides only, and must still go black
    float reach = min(REACH_MM / mm_per_sample, MOST_REACH * line_scale);
    float hidden = 0.0;
    for (int i = 0; i < NEIGHBORS; i++) {
        vec2 there = beside(at, round(reach * sunflower(i, NEIGHBORS)));
        vec3 to = world_at(there, depth_at(gbuffer_depth, there)) - surface.world;
        float far = max(length(to), 1e-3);
        hidden += max(dot(to, surface.normal) / far - LEVEL, 0.0) * max(1.0 - far / FADE_MM, 0.0);
    }
    return max(1.0 - GAIN * hidden / float(NEIGHBORS), 0.0);
}

// The visibility that a style shades by. UNBAKED is 1 if the cel may hold that material.
float visibility_of(vec2 at, Surface surface) {
#if UNBAKED
    if (surface.material == MATERIAL_UNBAKED) return screen_visibility(at, surface);
#endif
    return surface.visibility;
}
