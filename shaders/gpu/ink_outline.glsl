// Outlines, from the second derivative of depth as in silhouette.glsl. Ink cannot fade, so a line
// thins instead: the deeper the step, the farther from it a sample is still inked.
#include "shaders/gpu/ink_pen.glsl"

uniform float outline_width; // of the boldest line

float stored_depth(vec2 at, vec2 offset) {
    return texelFetch(gbuffer_depth, ivec2(beside(at, offset)), 0).r;
}

// Two opposite neighbours together. In the depth buffer's units, planes are flat.
float pair_depth(vec2 at, vec2 offset) {
    return stored_depth(at, offset) + stored_depth(at, -offset);
}

float deepest_straight(vec2 at, float reach) {
    float leg = max(round(reach), 1.0);
    return max(pair_depth(at, vec2(leg, 0.0)), pair_depth(at, vec2(0.0, leg)));
}

float deepest_diagonal(vec2 at, float reach) {
    float leg = max(round(0.7 * reach), 1.0);
    return max(pair_depth(at, vec2(leg)), pair_depth(at, vec2(leg, -leg)));
}

// `weight` from 1 down to 0 leaves out ever more of the lines, the finest first.
float silhouette(vec2 at, float depth, float weight) {
    const float FINE_STEP_MM = 0.9, BOLD_STEP_MM = 7.0;
    float fine = deepest_straight(at, 0.5 * outline_width), bold = deepest_diagonal(at, outline_width);
#if WIDE_LINES
    fine = max(fine, deepest_diagonal(at, 0.5 * outline_width));
    bold = max(bold, deepest_straight(at, outline_width));
#endif
    float flat_pair = 2.0 * texelFetch(gbuffer_depth, ivec2(at), 0).r;
    float per_mm = buffer_from_depth(depth + 1.0) - 0.5 * flat_pair;
    float slack_mm = 1.5 * max(outline_width, 2.0) * mm_per_sample; // what roundness alone gives
    bool is_fine = (fine - flat_pair) * weight > (FINE_STEP_MM + slack_mm) * per_mm;
    bool is_bold = (bold - flat_pair) * weight > (BOLD_STEP_MM + 2.0 * slack_mm) * per_mm;
    return float(outline_width > 0.0 && (is_fine || is_bold));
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
