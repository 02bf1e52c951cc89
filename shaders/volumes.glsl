// The volumes, and what one step of a ray finds in each. view/render/volume_textures.c defines
// EACH_VOLUME(DO), EACH_MAP(DO) and a constant KIND_n for each, so that after inlining a shader
// holds only the code that its volumes need.
#include "lighting.glsl"
#include "march.glsl"

const int MODE_PLAIN = 1, MODE_PREINTEGRATED = 2, MODE_LIT = 3, MODE_ISO = 4;

const float TABLE_SIZE = 4096.0;
const float MASK_SHARPNESS = 3.0; // a blurred mask rises from 0 to 1 within about a voxel

struct Kind {
    int number;
    int mode;
    bool is_cut, has_regions, has_selection;
};

// Fourteen of these must fit in the 1024 numbers that OpenGL 3.3 promises a shader.
struct Volume {
    mat4 texture_from_world, regions_from_world;
    vec4 iso_positive, iso_negative; // a colour, and the level's size in the texture's units
    float iso_opacity;
    float table_scale; // entries for the texture's 1
    float voxel_mm;
    float regions_sign; // 1 keeps the regions, -1 removes them
};

#define DECLARE_VOLUME(n) uniform Volume volume_##n; uniform sampler3D values_##n, regions_##n;
EACH_VOLUME(DECLARE_VOLUME)

uniform sampler2D transfer;
uniform sampler3D selection; // at most one volume has one
uniform mat4 selection_from_world;
uniform mat4 slope_from_gradient; // of the anatomy
uniform vec4 hidden_side;

// Drivers disagree on samplers in a struct, so these name all that a function needs of one volume.
#define VOLUME_PARAMETERS const Kind kind, Volume volume, sampler3D values, sampler3D regions
#define THIS_VOLUME kind, volume, values, regions
#define VOLUME(n) KIND_##n, volume_##n, values_##n, regions_##n

// ---- At a point ----

bool is_anatomy(const Kind kind) {
    return ANATOMY == 1 && kind.number == 0;
}

// A map's outermost voxels are 0, but the anatomy's need not be.
vec4 texel_at(VOLUME_PARAMETERS, vec3 place) {
    vec4 texel = textureLod(values, place, 0.0);
    vec3 off_center = abs(place - 0.5);
    if (is_anatomy(kind)) texel.r *= float(max(off_center.x, max(off_center.y, off_center.z)) < 0.5);
    return texel;
}

float value_at(VOLUME_PARAMETERS, vec3 world) {
    return texel_at(THIS_VOLUME, (volume.texture_from_world * vec4(world, 1.0)).xyz).r;
}

// From -0.5 where the regions take the volume away to 0.5 where they leave it.
float regions_at(VOLUME_PARAMETERS, vec3 world) {
    vec3 place = (volume.regions_from_world * vec4(world, 1.0)).xyz;
    return volume.regions_sign * (textureLod(regions, place, 0.0).r - 0.5);
}

bool can_be_removed(const Kind kind) {
    return kind.is_cut || HIDDEN_SIDE == 1;
}

// How deep in what is cut away or hidden, in mm.
float removed_at(const Kind kind, vec3 world) {
    float depth = -1e3;
    if (kind.is_cut) depth = PLANE_ONLY == 1 ? beyond(cut_plane, world) : cut_depth(world);
    return HIDDEN_SIDE == 1 ? max(depth, beyond(hidden_side, world)) : depth;
}

// Positive inside the iso-surface, which is closed where the volume is clipped. It falls by
// CLIPPED_SLOPE of the level a millimetre there, about as it does at the edge of the brain.
const float CLIPPED_SLOPE = 0.25;

float inside_of(VOLUME_PARAMETERS, vec3 world, float value) {
    float inside = max(value - volume.iso_positive.w, -value - volume.iso_negative.w);
    float level = min(volume.iso_positive.w, volume.iso_negative.w);
    if (can_be_removed(kind)) inside = min(inside, -CLIPPED_SLOPE * level * removed_at(kind, world));
    if (kind.has_regions) inside = min(inside, level * regions_at(THIS_VOLUME, world));
    return inside;
}

float inside_at(VOLUME_PARAMETERS, vec3 world) {
    return inside_of(THIS_VOLUME, world, value_at(THIS_VOLUME, world));
}

// The way out of the surface, not normalised: differences at the corners of a tetrahedron.
vec3 outward_at(VOLUME_PARAMETERS, vec3 world, float reach_voxels) {
    const vec2 k = vec2(1.0, -1.0);
    float reach = reach_voxels * volume.voxel_mm;
    return -(k.xyy * inside_at(THIS_VOLUME, world + reach * k.xyy) +
             k.yyx * inside_at(THIS_VOLUME, world + reach * k.yyx) +
             k.yxy * inside_at(THIS_VOLUME, world + reach * k.yxy) +
             k.xxx * inside_at(THIS_VOLUME, world + reach * k.xxx));
}

// ---- The transfer function. Its entries are emission and absorption per mm. ----

float table_position(Volume volume, float value) {
    return clamp(value * volume.table_scale + 0.5 * TABLE_SIZE, 0.0, TABLE_SIZE - 1.0);
}

vec4 table_entry(const Kind kind, Volume volume, float value) {
    return texelFetch(transfer, ivec2(table_position(volume, value), 2 * kind.number), 0);
}

// What is left of an entry inside the regions, and outside the selected area: grey, and thinner.
vec4 masked(VOLUME_PARAMETERS, vec3 world, vec4 entry) {
    if (kind.has_regions) entry *= clamp(0.5 + MASK_SHARPNESS * regions_at(THIS_VOLUME, world), 0.0, 1.0);
    if (!kind.has_selection) return entry;
    float chosen = textureLod(selection, (selection_from_world * vec4(world, 1.0)).xyz, 0.0).r;
    vec4 grey = 0.6 * vec4(vec3(0.52 * dot(entry.rgb, vec3(0.3, 0.55, 0.15))), entry.a);
    return mix(grey, entry, smoothstep(0.25, 0.75, chosen));
}

// ---- Along a ray ----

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
    float diffuse = 0.32 + 0.74 * smoothstep(-0.35, 1.05, dot(normal, key_light()));
    return color * diffuse + 0.12 * gloss_of(normal);
}

// The fall of the value across a voxel, in the middle of a step. A lit anatomy's texture holds its
// gradient beside each value, which spares four samples; it is left flat just under a cut.
vec3 slope_over(VOLUME_PARAMETERS, Step step, vec4 texel, inout Trail trail) {
    const float REACH = 0.6, FLAT_MM = 3.0;
    if (!is_anatomy(kind) || kind.has_regions)
        return outward_at(THIS_VOLUME, step.world - 0.5 * step.span, REACH) / (4.0 * REACH);
    vec3 slope = mat3(slope_from_gradient) * (0.5 * (texel.gba + trail.gradient) - 128.0 / 255.0);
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
    vec3 color = shaded(trail.value < 0.0 ? volume.iso_negative.rgb : volume.iso_positive.rgb, normal);
    float slant = max(-dot(normal, normalize(step.span)), 0.15); // a skin is thicker seen edge-on
    float optical_depth = share < 1.0 ? -log(max(1.0 - volume.iso_opacity, 1e-4)) / slant : 0.0;
    const Kind unclipped = Kind(0, MODE_ISO, false, false, true);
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
    if (kind.mode == MODE_PLAIN) entry = table_entry(kind, volume, value);
    else entry = mean_entry(kind, volume, value, step.parity, trail);
    if (kind.mode == MODE_LIT) entry = lit(THIS_VOLUME, slope_over(THIS_VOLUME, step, texel, trail), entry);
    if (can_be_removed(kind)) entry *= kept_share(kind, step);
    return masked(THIS_VOLUME, middle, entry) * step.length_mm;
}
