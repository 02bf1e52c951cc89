// A ray's walk over the spans of its tile, as view/render/ray_spans.h describes them.
#include "cut.glsl"

uniform sampler2D tile_spans;
uniform float tiles_per_sample;
uniform float step_mm;

struct March {
    vec3 origin, direction; // the ray is origin + depth * direction
    vec4 spans;             // first and end of two spans
    vec2 last_span;
    float first_of_maps;
    float early_mm; // by how much this ray's steps come early
    float step;     // the number of the step that comes next
    float counts;   // 0 in a span's first step, and else 1
    float parity;   // 0 and 1 in turn
};

// Far away if the ray runs along the plane.
float depth_of_plane(vec3 origin, vec3 direction) {
    float slope = dot(cut_plane.xyz, direction);
    return abs(slope) > 1e-3 ? -beyond(cut_plane, origin) / slope : 1e4;
}

// The ray through `at`, with the spans of the tile that holds `in_tile`.
March march_begin(vec2 at, vec2 in_tile) {
    ivec2 texel = ivec2(in_tile * tiles_per_sample) * ivec2(2, 1);
    vec4 spans = texelFetch(tile_spans, texel, 0), rest = texelFetch(tile_spans, texel + ivec2(1, 0), 0);
    March march = March(ray_origin(at), ray_step(at), spans, rest.xy, rest.z, 0.0, spans.x, 0.0, 0.0);
#if FOLLOWS_PLANE
    march.early_mm = mod(-depth_of_plane(march.origin, march.direction), step_mm);
#endif
    return march;
}

// Where the next step ends.
float march_depth(March march) {
    return march.step * step_mm - march.early_mm;
}

void march_advance(inout March march) {
    float next = march.step + 1.0;
    march.step = next == march.spans.y ? march.spans.z : next == march.spans.w ? march.last_span.x : next;
    march.counts = float(march.step == next);
    march.parity = 1.0 - march.parity;
}

bool march_goes_on(March march) {
    return march.step < march.last_span.y;
}
