// Outlines, from the second derivative of depth as in silhouette.glsl. Ink cannot fade, so a line
// thins instead: the deeper the step, the farther from it a sample is still inked.
#include "ink_pen.glsl"

uniform float outline_width; // of the boldest line

float stored_depth(vec2 at, vec2 offset) {
    return texelFetch(gbuffer_depth, ivec2(beside(at, offset)), 0).r;
}

// The most that two opposite neighbours together lie behind the plane through this sample, in the
// depth buffer's units, in which planes are flat.
float step_within(vec2 at, float reach) {
    float straight = max(round(reach), 1.0), diagonal = round(0.7 * reach);
    vec4 pairs = vec4(stored_depth(at, vec2(straight, 0.0)) + stored_depth(at, vec2(-straight, 0.0)),
                      stored_depth(at, vec2(0.0, straight)) + stored_depth(at, vec2(0.0, -straight)),
                      stored_depth(at, vec2(diagonal)) + stored_depth(at, vec2(-diagonal)),
                      stored_depth(at, vec2(diagonal, -diagonal)) + stored_depth(at, vec2(-diagonal, diagonal)));
    return max(max(pairs.x, pairs.y), max(pairs.z, pairs.w)) - 2.0 * stored_depth(at, vec2(0.0));
}

// `weight` from 1 down to 0 leaves out ever more of the lines, the finest first.
float silhouette(vec2 at, float depth, float weight) {
    const float FINE_STEP_MM = 0.9, BOLD_STEP_MM = 7.0;
    float per_mm = buffer_from_depth(depth + 1.0) - buffer_from_depth(depth);
    float slack_mm = 1.5 * max(outline_width, 2.0) * mm_per_sample; // what roundness alone gives
    float fine = step_within(at, 0.5 * outline_width) / (FINE_STEP_MM + slack_mm);
    float bold = step_within(at, outline_width) / (BOLD_STEP_MM + 2.0 * slack_mm);
    return float(outline_width > 0.0 && max(fine, bold) * weight > per_mm);
}

bool is_face(int material) {
    return is_cut(material) || material == MATERIAL_LINE;
}

// Where two parts meet, around a cut face, and along the fold between two of them.
bool is_border_between(Surface surface, Surface other) {
    const float FOLD_COSINE = 0.8;
    if (is_face(surface.material) != is_face(other.material)) return true;
    bool is_fold = is_face(surface.material) && dot(surface.normal, other.normal) < FOLD_COSINE;
    return is_fold || other.part != surface.part;
}

float border(vec2 at, Surface surface) {
    float width = max(round(0.6 * outline_width), 1.0);
    float ahead = ceil(0.5 * width), behind = ahead - width;
    bool is_border = is_border_between(surface, surface_at(beside(at, vec2(ahead, 0.0)))) ||
                     is_border_between(surface, surface_at(beside(at, vec2(0.0, ahead)))) ||
                     is_border_between(surface, surface_at(beside(at, vec2(behind, 0.0)))) ||
                     is_border_between(surface, surface_at(beside(at, vec2(0.0, behind))));
    return float(outline_width > 0.0 && is_border);
}
