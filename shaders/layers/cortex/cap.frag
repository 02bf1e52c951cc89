// The cap on the cut (Jainek, chapter 6). The stencil has chosen where each TISSUE lies.
// FACE says what it lies on. With HALF, the solid ends at the midline.
// check: DIRECT=1 TISSUE=0 LABELS=2 DEEP=1 IMAGE=1 FACE=1 HALF=0 FADE=1 PLANE_ONLY=0 HIDDEN_SIDE=0 VOLUMES=1 ANATOMY=0 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) EACH_MAP(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,2,false,true,true,false) EACH_CLIP(DO)=DO(regions_0)
// check: TISSUE=0 LABELS=0 DEEP=0 IMAGE=0 FACE=0 HALF=0 VOLUMES=0
// check: TISSUE=1 LABELS=1 DEEP=0 IMAGE=1 FACE=0 HALF=0 VOLUMES=0
// check: TISSUE=2 LABELS=1 DEEP=0 IMAGE=0 FACE=1 HALF=1 VOLUMES=0
// check: TISSUE=0 LABELS=2 DEEP=1 IMAGE=0 FACE=2 HALF=0 VOLUMES=0
#include "shaders/gpu/anatomy.glsl"
#include "shaders/gpu/cut.glsl"
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/gpu/labels.glsl"
#include "shaders/gpu/lighting.glsl"
#include "shaders/layers/cortex/cortex.h"
#if VOLUMES
#include "shaders/gpu/fade.glsl"
#include "shaders/gpu/volumes.glsl"
#endif

uniform vec4 solid_end;
uniform vec3 plane_normal; // zero on the sphere
uniform float anatomy_share;
uniform bool shows_regions; // of the cortex
uniform bool is_white;      // the stencil has chosen white matter

in vec3 world;

const vec3 WHITE_MATTER = vec3(0.72, 0.715, 0.71); // dark enough for a glow to stand out
const vec3 PLAIN_GRAY_MATTER = vec3(0.49, 0.475, 0.48);
const vec3 FLUID = vec3(0.36, 0.38, 0.43);
const float ON_THE_CUT_MM = 0.12; // the sphere's facets stray this far

struct Tissue {
    vec3 color;
    int material, part;
};

// A region's ribbon is darker and richer, which sets it off from the white matter and the surface.
Tissue gray_tissue(vec4 region) {
    bool is_plain = matter_of(region) == MATTER_UNKNOWN || !shows_regions;
    return Tissue(is_plain ? PLAIN_GRAY_MATTER : region.rgb * (0.2 + 0.62 * region.rgb), MATERIAL_GRAY, 0);
}

// A ventricle is a part of its own, which the ink style outlines.
Tissue inner_tissue(vec4 region) {
    int matter = DEEP == 1 ? matter_of(region) : MATTER_WHITE;
    if (matter == MATTER_DEEP) return Tissue(region.rgb * (0.55 + 0.35 * region.rgb), MATERIAL_GRAY, 0);
    if (matter == MATTER_FLUID) return Tissue(FLUID, MATERIAL_WHITE, PART_FLUID);
    return Tissue(WHITE_MATTER, MATERIAL_WHITE, 0);
}

// In the ribbon, that is the medial wall.
bool is_inner(vec4 region) {
    return matter_of(region) >= MATTER_WHITE;
}

Tissue tissue_of(vec4 region) {
    Tissue tissue = gray_tissue(region);
    if (is_white || is_inner(region)) tissue = inner_tissue(region);
    return tissue;
}

Tissue tissue_here(out vec4 region) {
#if LABELS == LABELS_SMOOTH
    Vote vote = vote_on_label(world);
    region = region_entry(vote.winner);
    Tissue tissue = tissue_of(region);
#ifdef DIRECT
    float voxels_per_sample = 0.6 * length(fwidth(label_voxel(world)));
    tissue.color = mix(tissue.color, tissue_of(region_entry(vote.loser)).color, max(0.5 - vote.margin / voxels_per_sample, 0.0));
#endif
    return tissue;
#elif LABELS == LABELS_NEAREST
    region = region_entry(nearest_label(world));
    return tissue_of(region);
#else
    region = vec4(0.0);
    return tissue_of(region);
#endif
}

#if VOLUMES
// Lays a map over the paint so far, as on the cortex. Both are premultiplied.
vec4 painted(VOLUME_PARAMETERS, vec4 under) {
    vec4 texel = texel_in_world(THIS_VOLUME, world);
    float level = texel.r < 0.0 ? volume.thresholds.y : volume.thresholds.x;
    float share = abs(texel.r) / level;
    bool fades = FADE == 1 && !kind.is_numbered;
    float passes = kind.is_numbered ? 1.0 : smooth_edge(abs(texel.r) - level, THRESHOLD_BLUR * level);
    if (!kind.is_numbered) texel.r = sign(texel.r) * max(abs(texel.r), 1.01 * level);
    vec4 entry = table_entry(kind, volume, texel);
    vec4 coat = entry.a > 0.0 ? entry / entry.a : vec4(0.0);
    coat = fades ? faded(coat, share) : coat * passes;
    coat *= kept_by_regions(THIS_VOLUME, world) * volume.opacity.y;
    if (kind.has_selection) coat *= mix(UNCHOSEN_PAINT, 1.0, chosen_at(world));
    return coat + (1.0 - coat.a) * under;
}
#endif

vec4 paint_here() {
    vec4 paint = vec4(0.0);
#if VOLUMES
#define PAINT(kind, volume, values, regions, trail) paint = painted(kind, volume, values, regions, paint);
    EACH_MAP(PAINT)
#endif
    return paint;
}

// Paint is unlit, so that it has the legend's very colours.
void write(Tissue tissue, vec4 paint) {
    vec3 color = tissue.color;
#if IMAGE
    float value = anatomy_at(world);
    // Halfway, the anatomy shades the colours; in the end it replaces them.
    vec3 tinted = mix(color, color * (0.15 + 1.1 * value), min(2.0 * anatomy_share, 1.0));
    color = mix(tinted, vec3(value), max(2.0 * anatomy_share - 1.0, 0.0));
#endif
    vec3 normal = plane_normal == vec3(0.0) ? normalize(cut_sphere.xyz - world) : plane_normal;
    if (paint.a > 0.0) color = paint.rgb + (1.0 - paint.a) * color * light_on_cut(normal);
    gbuffer_write(color, 1.0, normal, paint.a > 0.0 ? MATERIAL_IMAGE : tissue.material, tissue.part);
}

void main() {
    vec4 region, paint = paint_here();
    Tissue tissue = tissue_here(region);
#if FACE == FACE_OF_SEVERAL
    if (abs(cut_depth(world)) > ON_THE_CUT_MM) discard;
#elif FACE == FACE_MIDLINE
    if (cut_depth(world) > 0.0) discard;
#endif
#if HALF
    if (beyond(solid_end, world) > 0.0) discard;
#endif
#if TISSUE == TISSUE_BRIDGE
    if (!is_inner(region)) discard;
#endif
#if TISSUE == TISSUE_RIM
    gbuffer_write(vec3(0.0), 1.0, plane_normal, MATERIAL_LINE, 0);
#else
    write(tissue, paint);
#endif
}
