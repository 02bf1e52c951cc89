// A sample near an edge: the colours of its two sides, and its lines, each by the share of the
// sample that it covers. See view/gpu/edges.c.
#include "shaders/gpu/silhouette.glsl"

uniform int kind;
uniform vec4 plane; // in terms of a sample's place and of what the depth buffer holds
uniform sampler2D body_depth; // the cel's own, unless it is a shell

in vec2 depth_and_distance;
flat in vec4 course; // the way out of the surface, and how far out a rim begins and ends
flat in vec4 ink;

out vec4 cel;

const float ASIDE = 0.72; // the sample nearest to a point this far from the edge is on its side
const float ON_PLANE_MM = 0.01;

// The share of this sample that lies inside a line along the edge, so many samples out from it.
float share_inside(float line) {
    return clamp(0.5 + line - depth_and_distance.y, 0.0, 1.0);
}

float stored_at(sampler2D depths, vec2 at) {
    return texelFetch(depths, ivec2(at), 0).r;
}

bool is_on_plane(vec2 at, float stored) {
    return abs(dot(plane, vec4(at, stored, 1.0))) < ON_PLANE_MM + 0.02 * mm_per_sample;
}

void main() {
    float depth = depth_and_distance.x, away = depth_and_distance.y;
    vec2 inner = floor(beside(gl_FragCoord.xy, -(away + ASIDE) * course.xy)) + 0.5;
    vec2 outer = floor(beside(gl_FragCoord.xy, (ASIDE - away) * course.xy)) + 0.5;
    float outer_stored = stored_at(gbuffer_depth, outer), outer_depth = depth_from_buffer(outer_stored);
    float body_stored = stored_at(body_depth, kind == EDGE_OF_SHELL ? gl_FragCoord.xy : inner);
    float body = depth_from_buffer(body_stored);
    float slack_mm = 0.3 + 4.0 * mm_per_sample;

    // All three are worked out, since a software renderer skips no branch, and pays for each.
    bool is_clear = min(body, outer_depth) > far_depth - 1.0;
    bool is_before = body < depth + slack_mm && outer_depth > depth - 0.25 * slack_mm;
    bool is_on_cap = is_on_plane(inner, body_stored), goes_on = is_on_plane(outer, outer_stored);
    if (!(kind == EDGE_OF_SHELL ? is_clear : kind == EDGE_CONTOUR ? is_before : is_on_cap)) discard;
    vec2 rim = course.zw * float(kind != EDGE_FREE_RIM || !goes_on);
    float under_line = mix(depth, body, 0.3); // a surface falls steeply just before it turns away
    float strength = line_for_step(outer_depth - under_line, outline_width);

    vec4 own = texelFetch(gbuffer_color, ivec2(gl_FragCoord.xy), 0);
    vec4 other = texelFetch(gbuffer_color, ivec2(away > 0.0 ? inner : outer), 0);
    float near = share_inside(rim.x), far = 1.0 - share_inside(rim.y);
    float line = LINE_STRENGTH * strength * max(near - share_inside(rim.y - outline_width), 0.0);
    float across = away > 0.0 ? near - line : far;
    float inked = 1.0 - near - far + line;
    gl_FragDepth = 1.0 - 0.8 * inked - 0.15 * across; // where edges crowd, the one that shows most wins
    cel = own * (1.0 - across - inked) + other * across + ink * inked;
}
