// A sample near an edge: the colours of its two sides, and its lines, each by the share of the
// sample that it covers. See view/gpu/edges.c.
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/silhouette.glsl"

uniform int kind;
uniform vec4 plane;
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

bool is_on_plane(vec2 at, float depth) {
    return abs(beyond(plane, world_at(at, depth))) < ON_PLANE_MM + 0.02 * mm_per_sample;
}

void main() {
    float depth = depth_and_distance.x, away = depth_and_distance.y;
    vec2 inner = floor(beside(gl_FragCoord.xy, -(away + ASIDE) * course.xy)) + 0.5;
    vec2 outer = floor(beside(gl_FragCoord.xy, (ASIDE - away) * course.xy)) + 0.5;
    float outer_depth = depth_at(gbuffer_depth, outer);
    vec2 rim = course.zw;
    float body = depth_at(body_depth, kind == EDGE_OF_SHELL ? gl_FragCoord.xy : inner);
    float slack_mm = 0.3 + 4.0 * mm_per_sample;
    bool is_seen = kind == EDGE_OF_SHELL  ? min(body, outer_depth) > far_depth - 1.0
                   : kind == EDGE_CONTOUR ? body < depth + slack_mm && outer_depth > depth - 0.25 * slack_mm
                                          : is_on_plane(inner, body);
    if (!is_seen) discard;
    if (kind == EDGE_FREE_RIM && is_on_plane(outer, outer_depth)) rim = vec2(0.0);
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
