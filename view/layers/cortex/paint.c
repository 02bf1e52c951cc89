/* A vertex shows a volume's values on the line that runs beneath it across the grey matter: the
 * strongest of them, or their mean. The bake has them for the baked rule; for any other, and for a
 * series' frames, they are sampled here. */
#include "view/layers/cortex/paint.h"

#include <xxhash.h>

/* The two ends of each vertex's line. */
typedef struct {
    const Vec3 *inner, *outer;
    uint32_t count;
} Ribbon;

static Ribbon ribbon_of_solid(Arena *arena, const CortexSurface *surface) {
    const float depth_mm = 4;
    Vec3 *inner = arena_array(arena, Vec3, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        inner[v] = vec3_step(surface->positions[v], surface->normals[v], -depth_mm);
    return (Ribbon){inner, surface->positions, surface->vertex_count};
}

/* Without a white surface that shares its vertices, a hemisphere's ribbon has no thickness. */
static bool get_ribbon(Arena *arena, const Plan *plan, const Subject *subject, Side side,
                       Ribbon *ribbon, Error *error) {
    if (side == SIDE_OF_SOLID) {
        *ribbon = ribbon_of_solid(arena, &plan->solid->surface);
        return true;
    }
    Mesh outer, inner = {0};
    if (!cortex_get_mesh(subject->bundle, side, BOUNDARY_OUTER, &outer, error) ||
        (cortex_has_boundary(subject->bundle, side, BOUNDARY_WHITE) &&
         !cortex_get_mesh(subject->bundle, side, BOUNDARY_WHITE, &inner, error)))
        return false;
    *ribbon = (Ribbon){inner.vertex_count == outer.vertex_count ? inner.positions : outer.positions,
                       outer.positions, outer.vertex_count};
    return true;
}

/* A rule changes only what is near or beyond a threshold, so weaker baked values hold. */
static bool may_differ(const ShownVolume *map, float baked) {
    return fabsf(baked) >= min_float(cutoffs_for(map_info_cutoffs(&map->info), baked),
                                     cutoffs_for(map_info_cutoffs(&map->rule.info), baked)) /
                               2;
}

/* `baked` may be NULL. */
static float *sample_ribbon(Arena *arena, const ShownVolume *map, Ribbon ribbon, RibbonValue kind,
                            const float *baked) {
    Affine voxel_from_world = affine_inverse(map->drawn.grid.world_from_voxel);
    float *values = arena_array(arena, float, ribbon.count);
    for (uint32_t v = 0; v < ribbon.count; v++)
        values[v] = baked && !may_differ(map, baked[v])
                        ? baked[v]
                        : drawn_volume_across(&map->drawn, kind,
                                              affine_point(&voxel_from_world, ribbon.inner[v]),
                                              affine_point(&voxel_from_world, ribbon.outer[v]));
    return values;
}

bool paint_values(Arena *arena, const Plan *plan, const Subject *subject, const ShownVolume *map,
                  Side side, const float **values, Error *error) {
    RibbonValue kind = plan->settings.ribbon;
    if (shown_volume_is_on_sites(map)) {
        *values = side == SIDE_OF_SOLID
                      ? shown_sites_on_solid(arena, &map->sites, map->rule.site_levels,
                                             &plan->solid->surface)
                      : shown_sites_on_cortex(arena, &map->sites, map->rule.site_levels, side);
        return true;
    }
    *values = NULL;
    if (map->id >= 0 && side != SIDE_OF_SOLID && kind == RIBBON_STRONGEST &&
        !maps_get_on_cortex(subject->bundle, (size_t)map->id, side, values, error))
        return false;
    if (*values && (map->rule.is_baked || map->rule.lag)) return true;
    Ribbon ribbon;
    if (!get_ribbon(arena, plan, subject, side, &ribbon, error)) return false;
    *values = sample_ribbon(arena, map, ribbon,
                            ribbon.inner == ribbon.outer ? RIBBON_STRONGEST : kind, *values);
    return true;
}

static PaintVertex vertex_of(const ColorScale *scale, float value) {
    bool has_data = scale->has_categories ? color_scale_shows(scale, value) : !isnan(value);
    if (!has_data) return (PaintVertex){0, 0, 1, 1};
    const float largest = 1e30f; /* an infinity cannot be interpolated */
    return (PaintVertex){scale->has_categories ? (float)color_scale_category(scale, value)
                                               : clamp_float(value, -largest, largest),
                         1, 1, 1};
}

static void apply_masks(const ShownVolume *map, Ribbon ribbon, PaintVertex *vertices) {
    VolumeSampler sampler = shown_volume_sampler(map);
    const Mask *area = map->selection.serial ? &map->selection.mask : NULL;
    Affine area_from_world = area ? affine_inverse(area->grid.world_from_voxel) : affine_identity();
    for (uint32_t v = 0; v < ribbon.count; v++) {
        Vec3 middle = vec3_mix(ribbon.inner[v], ribbon.outer[v], 0.5f);
        vertices[v].kept = sampler_kept(&sampler, middle);
        if (area) vertices[v].chosen = mask_weight(area, affine_point(&area_from_world, middle));
    }
}

bool paint_vertices(Arena *arena, const Plan *plan, const Subject *subject, const ShownVolume *map,
                    Side side, const PaintVertex **vertices, Error *error) {
    const float *values;
    if (!paint_values(arena, plan, subject, map, side, &values, error)) return false;
    uint32_t count = paint_surface(plan, subject, side)->vertex_count;
    PaintVertex *made = arena_array(arena, PaintVertex, count);
    for (uint32_t v = 0; v < count; v++) made[v] = vertex_of(&map->scale, values[v]);
    *vertices = made;
    if (!map->regions.serial && !map->selection.serial) return true;
    Ribbon ribbon;
    if (!get_ribbon(arena, plan, subject, side, &ribbon, error)) return false;
    apply_masks(map, ribbon, made);
    return true;
}

uint64_t paint_fingerprint(const Plan *plan, const ShownVolume *map) {
    const unsigned facts[] = {map->serial, map->regions.serial, map->selection.serial,
                              (unsigned)map->look.clip, (unsigned)plan->settings.ribbon};
    uint64_t hash = XXH3_64bits(facts, sizeof facts);
    return map->scale.has_categories ? color_scale_fingerprint(&map->scale, hash) : hash;
}

float paint_opacity(const Plan *plan, const ShownVolume *map) {
    return plan->paint * map->paint_opacity;
}
