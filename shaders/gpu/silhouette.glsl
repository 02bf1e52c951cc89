// Silhouettes (Jainek, section 4.4). The paper's first derivative of depth also marks steep slopes,
// and its test of normals leaves specks, so this takes the second derivative of depth alone. The
// line lies on the nearer side of a step, and fades as the step shrinks, like a pen stroke.
#include "shaders/gpu/gbuffer_read.glsl"

uniform float outline_width; // in samples

// How far, in mm, two opposite neighbours together lie behind the plane through this sample.
float step_behind(vec2 at, float depth, vec2 offset) {
    return depth_at(gbuffer_depth, beside(at, offset)) +
           depth_at(gbuffer_depth, beside(at, -offset)) - 2.0 * depth;
}

float outline_reach() {
    return max(round(outline_width), 1.0);
}

float largest_step(vec2 at, float depth) {
    float reach = outline_reach();
    float largest = max(step_behind(at, depth, vec2(reach, 0.0)), step_behind(at, depth, vec2(0.0, reach)));
#if defined(WIDE_LINES) && WIDE_LINES
    float diagonal = round(0.7 * reach);
    largest = max(largest, max(step_behind(at, depth, vec2(diagonal, diagonal)),
                               step_behind(at, depth, vec2(diagonal, -diagonal))));
#endif
    return largest;
}

// A line thinner than a sample is drawn paler.
float outline_weight() {
    return min(outline_width, 1.0);
}

// From 0 to 1, for a step that is measured over so many samples.
float line_for_step(float step_mm, float reach) {
    float reach_mm = reach * mm_per_sample;
    return smoothstep(0.5 + 2.0 * reach_mm, 2.5 + 6.0 * reach_mm, step_mm);
}

float silhouette(vec2 at, float depth) {
    return outline_weight() * line_for_step(largest_step(at, depth), outline_reach());
}
