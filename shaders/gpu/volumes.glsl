// The volumes, and what each holds at a point. view/gpu/volume_textures.c defines a constant KIND_n
// for each, so that after inlining a shader holds only the code that its volumes need. It also
// defines EACH_VOLUME(DO) and EACH_MAP(DO), which hand DO the names of each one's kind, Volume,
// values, regions and Trail. A browser spends a texture unit on each sampler that is merely named,
// so only those in EACH_CLIP(DO) have regions of their own; for the others that name means the values.
#include "shaders/gpu/cut.glsl"

const float TABLE_SIZE = float(TRANSFER_ENTRIES);

struct Kind {
    int number;
    int mode;
    bool is_cut, has_regions, has_selection;
    bool is_numbered; // its texture holds premultiplied colours, and their alpha serves as its value
};

// Fourteen of these must fit in the 1024 numbers that OpenGL 3.3 promises a shader.
struct Volume {
    mat4 texture_from_world, regions_from_world;
    vec4 iso_positive, iso_negative; // a colour, and the level's size in the texture's units
    vec2 opacity; // of the iso-surface, and of paint
    vec2 thresholds; // the size of each sign's, in the texture's units
    vec4 table; // the entries for the texture's 1 and -1, numbered regions' absorption, and the share in air
    float voxel_mm;
    float regions_sign; // 1 keeps the regions, -1 removes them
};

#define DECLARE_VOLUME(kind, volume, values, regions, trail) uniform Volume volume; uniform sampler3D values;
#define DECLARE_CLIP(regions) uniform sampler3D regions;
EACH_VOLUME(DECLARE_VOLUME)
EACH_CLIP(DECLARE_CLIP)

uniform sampler2D transfer;
uniform sampler3D selection; // at most one volume has one
uniform mat4 selection_from_world;
uniform mat4 slope_from_gradient; // of the anatomy
uniform vec4 hidden_side;

// Drivers disagree on samplers in a struct, so these name all that a function needs of one volume.
#define VOLUME_PARAMETERS const Kind kind, Volume volume, sampler3D values, sampler3D regions
#define THIS_VOLUME kind, volume, values, regions
#define FIRST_VOLUME KIND_0, volume_0, values_0, regions_0

// ---- At a point ----

bool is_anatomy(const Kind kind) {
    return ANATOMY == 1 && kind.number == 0;
}

// The value comes first. A map's outermost voxels are 0, but the anatomy's need not be.
vec4 texel_at(VOLUME_PARAMETERS, vec3 place) {
    vec4 texel = textureLod(values, place, 0.0);
    vec3 off_center = abs(place - 0.5);
    if (is_anatomy(kind)) texel.r *= float(max(off_center.x, max(off_center.y, off_center.z)) < 0.5);
    return kind.is_numbered ? texel.argb : texel;
}

vec4 texel_in_world(VOLUME_PARAMETERS, vec3 world) {
    return texel_at(THIS_VOLUME, (volume.texture_from_world * vec4(world, 1.0)).xyz);
}

vec3 numbered_color(vec4 texel) {
    return texel.gba / max(texel.r, 1e-3);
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
    return inside_of(THIS_VOLUME, world, texel_in_world(THIS_VOLUME, world).r);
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
    return clamp(value * (value < 0.0 ? volume.table.y : volume.table.x) + 0.5 * TABLE_SIZE, 0.0, TABLE_SIZE - 1.0);
}

vec4 table_entry(const Kind kind, Volume volume, vec4 texel) {
    if (kind.is_numbered) return vec4(numbered_color(texel), 1.0) * (volume.table.z * smoothstep(0.3, 0.6, texel.r));
    return texelFetch(transfer, ivec2(table_position(volume, texel.r), 2 * kind.number), 0);
}

// From 0 to 1: how much the regions leave at a point, and whether it is in the selected area.
float kept_by_regions(VOLUME_PARAMETERS, vec3 world) {
    return kind.has_regions ? clamp(0.5 + MASK_SHARPNESS * regions_at(THIS_VOLUME, world), 0.0, 1.0) : 1.0;
}

float chosen_at(vec3 world) {
    return smoothstep(CHOSEN_FROM, CHOSEN_TO, textureLod(selection, (selection_from_world * vec4(world, 1.0)).xyz, 0.0).r);
}

// What is left of an entry inside the regions, and outside the selected area: grey, and thinner.
vec4 masked(VOLUME_PARAMETERS, vec3 world, vec4 entry) {
    entry *= kept_by_regions(THIS_VOLUME, world);
    if (!kind.has_selection) return entry;
    vec4 grey = 0.6 * vec4(vec3(UNCHOSEN_BRIGHTNESS * dot(entry.rgb, vec3(BRIGHTNESS_WEIGHTS))), entry.a);
    return mix(grey, entry, chosen_at(world));
}
