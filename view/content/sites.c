/* Cost of a change: a pass over the sites, and one over the cells, of which a brain has a million.
 */
#include "view/content/sites.h"

#include <float.h>

enum { MOST_CELLS = 1 << 27, SPREAD_CELLS = 4 };

static Vec3 cell_place(const SiteCells *cells, uint32_t n) {
    return vec3_of(cells->at[n][0], cells->at[n][1], cells->at[n][2]);
}

bool shown_sites_get(Bundle *bundle, const char *group, ShownSites *sites, Error *error) {
    const MapSites *baked = &sites->baked;
    if (!map_sites_get(bundle, group, &sites->baked, error)) return false;
    Box box = box_empty();
    for (uint32_t n = 0; n < baked->ribbon.count; n++)
        box = box_with_point(box, cell_place(&baked->ribbon, n));
    for (uint32_t n = 0; n < baked->others.count; n++)
        box = box_with_point(box, cell_place(&baked->others, n));
    box = box_padded(box_is_empty(box) ? (Box){0} : box, SPREAD_CELLS + 1);
    Vec3 size = box_size(box);
    float mm = baked->cell_mm;
    sites->grid = (Grid){{(int)size.x + 1, (int)size.y + 1, (int)size.z + 1},
                         affine_scale_and_shift(vec3_of(mm, mm, mm), vec3_scale(box.low, mm))};
    return grid_count(&sites->grid) <= MOST_CELLS ||
           bundle_fail(bundle, error, "the cells of %s lie too far apart", group);
}

static bool lacks_side(const ShownSites *sites, Side side) {
    const Sites *list = &sites->baked.sites;
    for (uint32_t v = 0; v < list->vertex_count[side]; v++)
        if (!isnan(sites->values[sites_first_vertex(list, side) + v])) return false;
    return list->vertex_count[side] > 0;
}

Side shown_sites_only_side(const ShownSites *sites) {
    if (sites->baked.sites.kind != SITES_VERTICES) return SIDE_COUNT;
    bool lacks_left = lacks_side(sites, SIDE_LEFT), lacks_right = lacks_side(sites, SIDE_RIGHT);
    return lacks_left == lacks_right ? SIDE_COUNT : lacks_left ? SIDE_RIGHT : SIDE_LEFT;
}

/* FreeSurfer writes 0 where a vertex has no data. In a table, 0 is a value. */
const float *shown_sites_levels(Arena *arena, const ShownSites *sites, const MapInfo *rule,
                                const uint32_t *areas) {
    const Sites *list = &sites->baked.sites;
    Cutoffs cutoffs = map_info_cutoffs(rule);
    bool is_table = list->kind == SITES_REGIONS;
    float *levels = arena_array(arena, float, list->count);
    for (uint32_t site = 0; site < list->count; site++) {
        float value = sites->values[site], level = map_info_level(rule, value);
        if (is_table && rule->kind == MAP_P && value == 0) level = INFINITY;
        if (isinf(level))
            level = copysignf(
                max_float(max_float(rule->top, rule->negative_top), cutoffs_for(cutoffs, level)),
                level);
        if (areas && !areas[site] && cutoffs_pass(cutoffs, level))
            level =
                copysignf(rule->kind == MAP_LABELS ? 0 : 0.9f * cutoffs_for(cutoffs, level), level);
        levels[site] = level != 0 || (is_table && rule->has_span) ? level : NAN;
    }
    return levels;
}

/* Calls `visit` with each cell's index in the grid, and its site. */
static inline void each_cell(const ShownSites *sites, void (*visit)(void *, size_t, uint32_t),
                             void *context) {
    const MapSites *baked = &sites->baked;
    Vec3 low = vec3_scale(affine_axis(sites->grid.world_from_voxel, 3), 1 / baked->cell_mm);
    const int first[3] = {(int)lroundf(low.x), (int)lroundf(low.y), (int)lroundf(low.z)};
    for (int is_ribbon = 1; is_ribbon >= 0; is_ribbon--) {
        const SiteCells *cells = is_ribbon ? &baked->ribbon : &baked->others;
        for (uint32_t n = 0; n < cells->count; n++) {
            const int16_t *at = cells->at[n];
            visit(context,
                  grid_index(&sites->grid, at[0] - first[0], at[1] - first[1], at[2] - first[2]),
                  is_ribbon ? map_sites_of_vertex(baked, cells->site[n]) : cells->site[n]);
        }
    }
}

typedef struct {
    const void *of_site;
    void *of_cell;
} Copy;

static void copy_step(void *context, size_t cell, uint32_t site) {
    const Copy *copy = context;
    ((int16_t *)copy->of_cell)[cell] = ((const int16_t *)copy->of_site)[site];
}

static void copy_area(void *context, size_t cell, uint32_t site) {
    const Copy *copy = context;
    ((uint32_t *)copy->of_cell)[cell] = ((const uint32_t *)copy->of_site)[site];
}

/* Sizes are rounded up, so that what passes the threshold still does, and none becomes 0. */
DrawnVolume shown_sites_drawn(Arena *arena, const ShownSites *sites, const MapInfo *rule,
                              const float *levels) {
    SCRATCH(scratch);
    uint32_t count = sites->baked.sites.count;
    float top = max_float(max_float(rule->top, rule->negative_top),
                          max_float(rule->threshold, rule->negative_threshold));
    float unit = clamp_float(top / DRAWN_MAX_STEP * 4, FLT_MIN, FLT_MAX / DRAWN_MAX_STEP);
    if (rule->kind == MAP_LABELS) unit = max_float(top / DRAWN_MAX_STEP, 1);
    int16_t *of_site = arena_array(&scratch, int16_t, count);
    for (uint32_t site = 0; site < count; site++) {
        float level = levels[site];
        if (isnan(level) || !(rule->has_span || cutoffs_pass(map_info_cutoffs(rule), level)))
            continue;
        float size = fabsf(level) / unit;
        size = rule->kind == MAP_LABELS ? roundf(size) : floorf(size) + 1;
        of_site[site] = (int16_t)copysignf(min_float(size, DRAWN_MAX_STEP), level);
    }
    int16_t *steps = arena_array(arena, int16_t, grid_count(&sites->grid));
    each_cell(sites, copy_step, &(Copy){of_site, steps});
    return (DrawnVolume){sites->grid, steps, unit, bricks_of_steps(arena, &sites->grid, steps),
                         true};
}

typedef struct {
    uint32_t *cells, count;
    bool *is_reached;
} Front;

static void reach_cell(void *context, size_t cell, uint32_t site) {
    (void)site;
    Front *front = context;
    if (!front->is_reached[cell]) front->cells[front->count++] = (uint32_t)cell;
    front->is_reached[cell] = true;
}

const int16_t *shown_sites_spread(Arena *arena, const ShownSites *sites, const int16_t *steps) {
    SCRATCH(scratch);
    size_t count = grid_count(&sites->grid);
    int16_t *spread = arena_copy(arena, steps, count, sizeof *steps);
    Front front = {arena_array(&scratch, uint32_t, count), 0, arena_array(&scratch, bool, count)};
    each_cell(sites, reach_cell, &front);
    for (uint32_t round = 0, n = 0; round < SPREAD_CELLS; round++)
        for (uint32_t end = front.count; n < end; n++)
            for (int face = 0; face < 6; face++) {
                size_t stride = grid_stride(&sites->grid, face / 2), from = front.cells[n];
                size_t to = face & 1 ? from + stride : from - stride;
                if (!front.is_reached[to]) spread[to] = spread[from];
                reach_cell(&front, to, 0);
            }
    return spread;
}

AreaVolume shown_sites_areas(Arena *arena, const ShownSites *sites, const uint32_t *areas) {
    uint32_t *of_cell = arena_array(arena, uint32_t, grid_count(&sites->grid));
    each_cell(sites, copy_area, &(Copy){areas, of_cell});
    return (AreaVolume){sites->grid, of_cell};
}

const float *shown_sites_on_cortex(Arena *arena, const ShownSites *sites, const float *levels,
                                   Side side) {
    const Sites *list = &sites->baked.sites;
    if (list->kind != SITES_REGIONS) return levels + sites_first_vertex(list, side);
    float *on_cortex = arena_array(arena, float, list->vertex_count[side]);
    for (uint32_t v = 0; v < list->vertex_count[side]; v++)
        on_cortex[v] = levels[sites->baked.vertex_region[side][v]];
    return on_cortex;
}

static float level_beneath(const MapSites *map, const float *levels, Vec3 point, Vec3 normal) {
    enum { DEEPEST_MM = 4 };
    uint32_t site;
    for (int mm = 0; map->others.count && mm <= DEEPEST_MM; mm++)
        if (map_sites_at(map, vec3_step(point, normal, (float)-mm), &site) &&
            sites_side(&map->sites, site) == SIDE_COUNT)
            return levels[site];
    return NAN;
}

const float *shown_sites_on_solid(Arena *arena, const ShownSites *sites, const float *levels,
                                  const CortexSurface *solid) {
    float *on_solid = arena_array(arena, float, solid->vertex_count);
    for (uint32_t v = 0; v < solid->vertex_count; v++)
        on_solid[v] =
            sites->baked.sites.kind == SITES_REGIONS
                ? levels[solid->region[v]]
                : level_beneath(&sites->baked, levels, solid->positions[v], solid->normals[v]);
    return on_solid;
}
