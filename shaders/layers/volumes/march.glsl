// A ray's walk over the spans of its tile (view/layers/volumes/ray_spans.h), and what each step finds.
#include "shaders/gpu/lighting.glsl"
#include "shaders/gpu/volumes.glsl"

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

// ---- In one step ----

// One step, which ends at `world`.
struct Step {
    float depth, deep_mm;
    vec3 world, span; // span is the way from its start to its end
    float length_mm;  // that its entries are multiplied by
    float parity;
};

// What a volume keeps from one step of a ray to the next.
struct Trail {
    vec3 origin, direction; // the ray in the texture
    vec4 integral;
    float entry;
    vec3 gradient;
    vec2 insides; // an iso-surface's inside_of, at the start and the end of the last step
    float value;  // and its value at the end
};

Trail trail_begin(Volume volume, March march) {
    return Trail((volume.texture_from_world * vec4(march.origin, 1.0)).xyz,
                 mat3(volume.texture_from_world) * march.direction, vec4(0.0), -1.0, vec3(0.5), vec2(-1.0), 0.0);
}

// The mean entry between the last value and this one. Steps read even and odd entries in turn, so
// that the two are never the same.
vec4 mean_entry(const Kind kind, Volume volume, float value, float parity, inout Trail trail) {
    float entry = 2.0 * floor(0.5 * table_position(volume, value)) + parity;
    vec4 integral = texelFetch(transfer, ivec2(entry, 2 * kind.number + 1), 0);
    vec4 mean = (integral - trail.integral) / (entry - trail.entry);
    trail.integral = integral, trail.entry = entry;
    return mean;
}

float kept_share(const Kind kind, Step step) {
    float start = removed_at(kind, step.world - step.span), end = removed_at(kind, step.world);
    return clamp(0.5 - 0.5 * (start + end) / max(abs(end - start), 1e-3), 0.0, 1.0);
}

vec3 shaded(vec3 color, vec3 normal) {
    float diffuse = 0.32 + 0.74 * smoothstep(-0.35, 1.05, dot(normal, key_light));
    return color * diffuse + 0.12 * gloss_of(normal);
}

// The fall of the value across a voxel, in the middle of a step. A lit anatomy's texture holds its
// gradient beside each value, which spares four samples; it is left flat just under a cut.
vec3 slope_over(VOLUME_PARAMETERS, Step step, vec4 texel, inout Trail trail) {
    const float FLAT_MM = 3.0;
    float reach = kind.is_numbered ? 1.0 : 0.6; // in voxels; regions are lit smoothly over their steps
    if (!is_anatomy(kind) || kind.has_regions)
        return outward_at(THIS_VOLUME, step.world - 0.5 * step.span, reach) / (4.0 * reach);
    vec3 slope = mat3(slope_from_gradient) * (0.5 * (texel.gba + trail.gradient) - float(GRADIENT_ZERO) / 255.0);
    trail.gradient = texel.gba;
    return can_be_removed(kind) ? slope * smoothstep(0.5 * FLAT_MM, FLAT_MM, -removed_at(kind, step.world)) : slope;
}

// Only where the value falls by LIT_SLOPE of the level or more is there a surface to light.
vec4 lit(VOLUME_PARAMETERS, vec3 outward, vec4 entry) {
    const float LIT_SLOPE = 0.12;
    float slope = length(outward) + 1e-9;
    float share = min(slope / (LIT_SLOPE * min(volume.iso_positive.w, volume.iso_negative.w)), 1.0);
    vec3 color = entry.rgb / max(entry.a, 1e-6);
    return vec4(mix(color, shaded(color, outward / slope), share), 1.0) * entry.a;
}

// Of the last step: 1 if it crossed no iso-surface, and else less.
float share_before_crossing(const Kind kind, Trail trail) {
    float before = trail.insides.x, after = trail.insides.y;
    return kind.mode == MODE_ISO && (before > 0.0) != (after > 0.0) ? min(before / (before - after), 0.999) : 1.0;
}

// The emission and the optical depth of the surface, if the last step crossed it.
vec4 iso_crossing(VOLUME_PARAMETERS, Step step, Trail trail) {
    if (kind.mode != MODE_ISO) return vec4(0.0);
    float share = share_before_crossing(kind, trail);
    vec3 hit = step.world - (1.0 - share) * step.span;
    vec3 outward = outward_at(THIS_VOLUME, hit, is_anatomy(kind) ? 0.6 : 1.0);
    vec3 normal = normalize((trail.insides.y > 0.0 ? outward : -outward) + 1e-9); // of the side that is seen
    vec3 color = trail.value < 0.0 ? volume.iso_negative.rgb : volume.iso_positive.rgb;
    color = shaded(kind.is_numbered ? numbered_color(texel_in_world(THIS_VOLUME, hit)) : color, normal);
    float slant = max(-dot(normal, normalize(step.span)), 0.15); // a skin is thicker seen edge-on
    float optical_depth = share < 1.0 ? -log(max(1.0 - volume.opacity.x, 1e-4)) / slant : 0.0;
    const Kind unclipped = Kind(0, MODE_ISO, false, false, true, false);
    vec4 entry = vec4(color, 1.0);
    if (kind.has_selection) entry = masked(unclipped, volume, values, regions, hit, entry);
    return entry * (optical_depth / entry.a);
}

// The emission and the optical depth of one volume over one step. An iso-surface only leaves its
// trail, for iso_crossing.
vec4 volume_step(VOLUME_PARAMETERS, Step step, inout Trail trail) {
    float depth = kind.mode == MODE_PLAIN ? step.depth - 0.5 * step.deep_mm : step.depth;
    vec4 texel = texel_at(THIS_VOLUME, trail.origin + depth * trail.direction);
    float value = texel.r;
    if (kind.mode == MODE_ISO) {
        trail.insides = vec2(trail.insides.y, inside_of(THIS_VOLUME, step.world, value));
        trail.value = value;
        return vec4(0.0);
    }

    vec3 middle = step.world - 0.5 * step.span;
    vec4 entry;
    if (kind.mode == MODE_PLAIN || kind.is_numbered) entry = table_entry(kind, volume, texel);
    else entry = mean_entry(kind, volume, value, step.parity, trail);
    if (kind.mode == MODE_LIT) entry = lit(THIS_VOLUME, slope_over(THIS_VOLUME, step, texel, trail), entry);
    if (can_be_removed(kind)) entry *= kept_share(kind, step);
    return masked(THIS_VOLUME, middle, entry) * (step.length_mm * volume.table.w);
}
