/* Cost of a change: a few passes over the voxels that reach the threshold, and a copy of the drawn
 * volume. */
#include "view/content/rule.h"

#include <float.h>
#include <string.h>

static Vec3 place_of_row(const MapRule *rule, uint32_t row) {
    const ComponentTree *tree = &rule->tree.components;
    return warp_voxel_place(&rule->info.warp, &tree->grid,
                            sites_voxel(tree->sites, &tree->grid, tree->voxel[row]));
}

/* ---- The picture ---- */

/* A copy of the baked drawn volume, while it is made to agree with the clusters. */
typedef struct {
    const MapRule *rule;
    DrawnVolume drawn;
    int16_t *steps;
    Brick *ranges;
    Affine drawn_from_voxel;
} Patch;

/* The baked one may not reach as high as the new rule needs, if an extent took its strongest peak.
 */
static Patch patch_begin(Arena *arena, const MapRule *rule, const DrawnVolume *baked) {
    const MapInfo *info = &rule->info;
    const int *bricks = baked->bricks.size;
    size_t count = grid_count(&baked->grid),
           brick_count = (size_t)bricks[0] * bricks[1] * bricks[2];
    Patch patch = {rule, *baked, arena_copy(arena, baked->steps, count, sizeof(int16_t)),
                   arena_copy(arena, baked->bricks.ranges, brick_count, sizeof(Brick)),
                   affine_multiply(affine_inverse(baked->grid.world_from_voxel),
                                   rule->tree.components.grid.world_from_voxel)};
    patch.drawn.steps = patch.steps;
    patch.drawn.bricks.ranges = patch.ranges;
    float needed = max_float(max_float(info->top, info->negative_top),
                             max_float(info->threshold, info->negative_threshold));
    float strongest = 0;
    for (size_t area = 1; area < rule->areas.count; area++)
        if (rule->areas.voxels[area])
            strongest = max_float(strongest, fabsf(rule->areas.value[area]));
    needed = min_float(needed, strongest);
    if (needed <= 1.001f * DRAWN_MAX_STEP * baked->unit) return patch;
    patch.drawn.unit = 1.25f * (needed / DRAWN_MAX_STEP);
    float share = baked->unit / patch.drawn.unit;
    for (size_t at = 0; at < count; at++) patch.steps[at] = (int16_t)(share * patch.steps[at]);
    for (Brick *range = patch.ranges; range < patch.ranges + brick_count; range++)
        *range = (Brick){(int16_t)(share * range->low), (int16_t)(share * range->high)};
    return patch;
}

/* Whether a voxel of that sign which passes the rule is among those around a point. */
static bool is_beside_cluster(const MapRule *rule, Vec3 voxel, bool is_negative) {
    const float rounding = 0.01f;
    const Grid *grid = &rule->tree.components.grid;
    for (int corner = 0; corner < 8; corner++) {
        int at[3]; /* one more is added so that the cast rounds down */
        for (int axis = 0; axis < 3; axis++)
            at[axis] =
                (int)clamp_float(
                    voxel.raw[axis] + (corner >> axis & 1 ? 2 - rounding : 1 + rounding), 0, 1e6f) -
                1;
        if (!grid_contains(grid, at[0], at[1], at[2])) continue;
        uint32_t area = rule->area_labels[grid_index(grid, at[0], at[1], at[2])];
        if (area && (rule->areas.value[area] < 0) == is_negative) return true;
    }
    return false;
}

/* Of a drawn voxel, where the map's own matrix would put it. */
static Vec3 unbent_place(const Patch *patch, Vec3 drawn) {
    return warp_unbend(&patch->rule->info.warp,
                       affine_point(&patch->drawn.grid.world_from_voxel, drawn));
}

/* What is active but in no cluster sinks to just under the threshold, as it does in a bake. */
static void sink_strays(const Patch *patch) {
    const Grid *grid = &patch->drawn.grid;
    const int *bricks = patch->drawn.bricks.size;
    Affine voxel_from_world = affine_inverse(patch->rule->tree.components.grid.world_from_voxel);
    float positive = patch->rule->info.threshold / patch->drawn.unit,
          negative = -patch->rule->info.negative_threshold / patch->drawn.unit;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            const Brick *ranges =
                patch->ranges +
                ((size_t)(k / BRICK_CELLS) * bricks[1] + j / BRICK_CELLS) * bricks[0];
            int16_t *steps = patch->steps + grid_index(grid, 0, j, k);
            for (int brick = 0; brick < bricks[0]; brick++) {
                if (ranges[brick].high < positive && ranges[brick].low > negative) continue;
                for (int i = BRICK_CELLS * brick;
                     i < BRICK_CELLS * (brick + 1) && i < grid->size[0]; i++)
                    if ((steps[i] >= positive || steps[i] <= negative) && steps[i] != 0 &&
                        !is_beside_cluster(
                            patch->rule,
                            affine_point(&voxel_from_world, unbent_place(patch, vec3_of(i, j, k))),
                            steps[i] < 0))
                        steps[i] = (int16_t)(0.9f * (steps[i] < 0 ? negative : positive));
            }
        }
}

static void raise_step(const Patch *patch, int i, int j, int k, int16_t step) {
    int16_t *own = &patch->steps[grid_index(&patch->drawn.grid, i, j, k)];
    if (step < 0 ? *own <= step : *own >= step) return;
    *own = step;
    const int *bricks = patch->drawn.bricks.size;
    for (int corner = 0; corner < 8;
         corner++) { /* a step on a brick's face is the next one's too */
        size_t row = (size_t)((k - (corner >> 2)) / BRICK_CELLS) * bricks[1] +
                     (j - (corner >> 1 & 1)) / BRICK_CELLS;
        Brick *range = &patch->ranges[row * bricks[0] + (i - (corner & 1)) / BRICK_CELLS];
        if (step < range->low) range->low = step;
        if (step > range->high) range->high = step;
    }
}

/* Gives all of a voxel its own value, but leaves the outermost steps 0. */
static void raise_voxel(const Patch *patch, Vec3 center, float level) {
    int first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        float half = 0.501f * (float)fabs(patch->drawn_from_voxel.m[axis][axis]),
              size = (float)patch->drawn.grid.size[axis];
        first[axis] = (int)ceilf(clamp_float(center.raw[axis] - half, 1, size));
        last[axis] = (int)clamp_float(center.raw[axis] + half, 0, max_float(size - 2, 0));
    }
    int16_t step = (int16_t)copysignf(
        min_float(ceilf(fabsf(level) / patch->drawn.unit), DRAWN_MAX_STEP), level);
    for (int k = first[2]; k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++) raise_step(patch, i, j, k, step);
}

/* A voxel may lack because it fell between the drawn ones, or because the baked extent sank it. */
static void raise_lacking(const Patch *patch, const MapInfo *baked, const uint32_t *baked_areas) {
    const MapRule *rule = patch->rule;
    const ComponentTree *tree = &rule->tree.components;
    Affine drawn_from_world = affine_inverse(patch->drawn.grid.world_from_voxel);
    for (uint32_t row = 0; row < rule->clusters.row_count; row++) {
        if (!rule->clusters.of_row[row]) continue;
        float level = tree->level[row];
        Vec3 center = affine_point(&drawn_from_world, place_of_row(rule, row));
        bool was_sunk =
            !baked_areas[tree->voxel[row]] && cutoffs_pass(map_info_cutoffs(baked), level);
        if (was_sunk || copysignf(1, level) * drawn_volume_sample(&patch->drawn, center) <
                            cutoffs_for(map_info_cutoffs(&rule->info), level))
            raise_voxel(patch, center, level);
    }
}

static bool follow_in_picture(MapRule *rule, BakedMap map, Error *error) {
    AreaVolume baked;
    if (!maps_get_area_volume(map.bundle, (size_t)map.number, &baked, error)) return false;
    Patch patch = patch_begin(&rule->arena, rule, map.drawn);
    sink_strays(&patch);
    raise_lacking(&patch, map.info, baked.values);
    rule->drawn = patch.drawn;
    return true;
}

/* A map on sites has no baked picture, so its own is made for every rule. */
static bool draw_sites(MapRule *rule, BakedMap map, Error *error) {
    AreaVolume row = {.values = rule->area_labels};
    if (map.number >= 0 && !rule->has_clusters &&
        !maps_get_area_volume(map.bundle, (size_t)map.number, &row, error))
        return false;
    rule->info.has_span &= rule->is_baked;
    rule->site_areas = row.values;
    rule->site_levels =
        shown_sites_levels(&rule->arena, map.sites, &rule->info, rule->lag ? NULL : row.values);
    rule->drawn = shown_sites_drawn(&rule->arena, map.sites, &rule->info, rule->site_levels);
    if (row.values) rule->cell_areas = shown_sites_areas(&rule->arena, map.sites, row.values);
    return true;
}

/* ---- Areas ---- */

/* The baked areas keep their numbers and their peaks, and get their present sizes. A maximum that
 * has come apart from its area's peak is an area of its own, with a number that is kept for it. */
static void follow_in_areas(MapRule *rule) {
    Arena *arena = &rule->arena;
    const MapTree *tree = &rule->tree;
    const ComponentTree *components = &tree->components;
    Peaks baked = rule->areas;
    size_t count = baked.count;
    for (uint32_t n = 0; n < components->maximum_count; n++)
        if (tree->area[n] >= count) count = tree->area[n] + 1;
    size_t first_apart = count;
    count += components->maximum_count;
#define GROWN(array)                                                                               \
    memcpy(arena_alloc(arena, count, sizeof *(array)), array, baked.count * sizeof *(array))
    float *value = GROWN(baked.value), *source_value = GROWN(baked.source_value);
    Vec3 *position = GROWN(baked.position);
    uint16_t *region = GROWN(baked.region);
#undef GROWN
    uint32_t *voxels = arena_array(arena, uint32_t, count),
             *cluster = arena_array(arena, uint32_t, count);
    uint32_t *area_of = arena_array(arena, uint32_t, components->maximum_count);
    bool *has_peak = arena_array(arena, bool, count);
    for (uint32_t n = 0; n < components->maximum_count; n++) {
        uint32_t area = tree->area[n], row = components->maximum_row[n],
                 own = clusters_at(&rule->clusters, row);
        uint32_t apart = (uint32_t)first_apart + n;
        area_of[n] = has_peak[area] && own != cluster[area] ? apart : area;
        /* It is the peak of the area that is kept for it, and of its own if it comes first. */
        const uint32_t peaks_at[] = {apart, has_peak[area] ? apart : area};
        has_peak[area] = true;
        for (const uint32_t *at = peaks_at; at < peaks_at + 2; at++) {
            cluster[*at] = own;
            value[*at] = components->level[row];
            if (*at < baked.count) continue;
            source_value[*at] = tree->source_value[n];
            position[*at] = place_of_row(rule, row);
            region[*at] = tree->region[n];
        }
    }
    uint32_t *labels = arena_array(arena, uint32_t, grid_count(&components->grid));
    float *area_mm2 = arena_array(arena, float, count);
    for (uint32_t row = 0; row < rule->clusters.row_count; row++) {
        if (!rule->clusters.of_row[row]) continue;
        uint32_t voxel = components->voxel[row], area = area_of[components->hill[row]];
        labels[voxel] = area;
        voxels[area]++;
        area_mm2[area] += sites_area_mm2(components->sites, voxel);
    }
    rule->areas = (Peaks){count, value, position, voxels, region, source_value, area_mm2};
    rule->area_labels = labels;
    rule->area_clusters = cluster;
}

bool map_rule_area_volume(const MapRule *rule, Bundle *bundle, int map, AreaVolume *areas,
                          Error *error) {
    *areas = (AreaVolume){rule->tree.components.grid, rule->area_labels, rule->info.warp};
    if (rule->site_areas) *areas = rule->cell_areas;
    return rule->has_clusters || rule->site_areas ||
           maps_get_area_volume(bundle, (size_t)map, areas, error);
}

/* ---- The rule ---- */

static bool is_test(Threshold threshold) {
    return threshold.kind >= THRESHOLD_P;
}

static bool fail_without_tree(const MapInfo *info, const char *setting, Error *error) {
    return fail(error,
                info->is_mirrored ? "was baked by the first release, so only a number can be its "
                                    "threshold here; bake it again to change its %s"
                                  : "is a mask or numbered regions, so only a number can be its "
                                    "threshold here; give its %s to the bake",
                setting);
}

/* Under this the map was emptied before it came to the bake; 0 if it is whole. */
static float earlier_cut(const MapRule *rule) {
    const ComponentTree *tree = &rule->tree.components;
    if (!rule->has_tests || rule->tests.model.is_whole || !tree->count) return 0;
    return rule->info.basis == BASIS_EARLIER_CUT
               ? min_float(rule->info.threshold, rule->info.negative_threshold)
               : fabsf(tree->level[tree->count - 1]);
}

static bool run_test(MapRule *rule, Threshold test, Heights *heights, Error *error) {
    const ComponentTree *tree = &rule->tree.components;
    const NullModel *model = &rule->tests.model;
    if (!rule->has_tests) return fail_without_tree(&rule->info, "test", error);
    if (!threshold_test(&rule->arena, model, test, tree->level, tree->count, heights, error))
        return false;
    if (heights->is_by_voxel && test.value > MAP_TREE_FLOOR_P)
        return fail(
            error,
            "holds what a false discovery rate of up to %g needs; give a higher one to the bake",
            MAP_TREE_FLOOR_P);
    return heights->cutoffs.positive >= 0.98f * earlier_cut(rule) ||
           fail(error, "is already thresholded more strictly than %s; bake the whole map",
                heights->rule);
}

static bool choose_heights(MapRule *rule, Heights *heights, Error *error) {
    MapInfo *info = &rule->info;
    AskedRule asked = rule->asked;
    *heights = rule->has_tests ? rule->tests.heights : heights_of(map_info_cutoffs(info));
    if (asked.threshold.kind == THRESHOLD_DEFAULT && isnan(asked.negative_threshold)) return true;
    if (is_test(asked.threshold)) {
        if (!run_test(rule, asked.threshold, heights, error)) return false;
    } else if (asked.threshold.kind != THRESHOLD_DEFAULT) {
        float value = (float)asked.threshold.value, cut = earlier_cut(rule);
        if (value >= cut) {
            *heights = heights_of((Cutoffs){value, value});
        } else if (info->basis != BASIS_EARLIER_CUT) {
            *heights = heights_of((Cutoffs){cut, cut});
            heights->rule = "already thresholded";
            heights->basis = BASIS_EARLIER_CUT;
        }
    }
    if (!isnan(asked.negative_threshold))
        *heights = heights_of((Cutoffs){heights->cutoffs.positive,
                                        max_float(asked.negative_threshold, earlier_cut(rule))});
    bool is_same = heights->cutoffs.positive == info->threshold &&
                   heights->cutoffs.negative == info->negative_threshold;
    if (is_same && !is_test(asked.threshold)) {
        *heights = rule->has_tests ? rule->tests.heights : *heights;
        return true;
    }
    rule->is_baked = false;
    info->threshold = heights->cutoffs.positive;
    info->negative_threshold = heights->cutoffs.negative;
    info->threshold_rule = heights->rule;
    info->basis = heights->basis;
    info->is_per_tail = heights->is_per_sign && !rule->tests.has_one_tail;
    return true;
}

/* An infinite value passes every threshold, but the tree has it as just above the finite ones. */
static void lift_infinities(MapRule *rule) {
    ComponentTree *tree = &rule->tree.components;
    for (uint32_t n = 0; n < tree->maximum_count; n++) {
        float level = tree->level[tree->maximum_row[n]],
              cutoff = cutoffs_for(map_info_cutoffs(&rule->info), level);
        if (!isinf(rule->tree.source_value[n]) || fabsf(level) >= cutoff) continue;
        float *levels = arena_copy(&rule->arena, tree->level, tree->count, sizeof *levels);
        for (uint32_t row = 0; row < tree->count; row++)
            if (levels[row] == level)
                levels[row] = copysignf(min_float(1.25f * cutoff, FLT_MAX), level);
        tree->level = levels;
    }
}

/* Why the clusters cannot follow the threshold; NULL if they can. */
static const char *find_lag(MapRule *rule) {
    const MapInfo *info = &rule->info;
    Cutoffs floor = rule->tree.components.floor;
    if (!rule->has_tests)
        return info->is_mirrored ? "in a bundle of the first release" : "for this kind of map";
    if (info->threshold >= floor.positive && info->negative_threshold >= floor.negative)
        return NULL;
    return text_format(&rule->arena, "under %.3g",
                       info->threshold < floor.positive ? floor.positive : floor.negative);
}

/* The positive areas stand from the strongest down, and then the negative ones. */
static void list_numbers(MapRule *rule) {
    const float *values = rule->areas.value;
    size_t count = rule->areas.count;
    for (int sign = -1; sign <= 1; sign += 2)
        for (size_t n = 1; n < count; n++) {
            size_t row = sign > 0 ? count - n : n;
            if ((float)sign * values[row] > 0 && values[row] != values[row - 1])
                list_push(&rule->arena, &rule->numbers, values[row]);
        }
}

static bool apply(MapRule *rule, BakedMap map, bool wants_clusters, Error *error) {
    AskedRule asked = rule->asked;
    size_t number = (size_t)map.number;
    bool has_own_extent = asked.extent.kind != THRESHOLD_DEFAULT;
    bool needs_tree = wants_clusters || has_own_extent ||
                      asked.threshold.kind != THRESHOLD_DEFAULT || !isnan(asked.negative_threshold);
    rule->has_tests = map.number >= 0 && map_tree_exists(map.bundle, number);
    if ((map.number >= 0 && !maps_get_areas(map.bundle, number, &rule->areas, error)) ||
        (rule->has_tests &&
         !map_tree_get_tests(&rule->arena, map.bundle, number, map.info, &rule->tests, error)) ||
        (rule->has_tests && needs_tree && !map_tree_get(map.bundle, number, &rule->tree, error)))
        return false;
    rule->tree.components.sites = map.sites ? &map.sites->baked.sites : NULL;
    rule->tests.model.extent_unit = sites_extent_unit(rule->tree.components.sites);
    if (map.info->kind == MAP_MASK || map.info->kind == MAP_LABELS) list_numbers(rule);
    if (!needs_tree) return true;

    Heights heights;
    Threshold extent = has_own_extent ? asked.extent : rule->tests.extent;
    bool is_valid =
        choose_heights(rule, &heights, error) &&
        (rule->has_tests ? threshold_extent_rule(&rule->arena, &rule->tests.model, extent,
                                                 &rule->info.extent_rule, error)
                         : !has_own_extent || fail_without_tree(map.info, "extent", error));
    if (!is_valid) return fail_within(error, "map %d", map.number);
    rule->is_baked &= !rule->has_tests || text_equal(rule->info.extent_rule, map.info->extent_rule);
    if (!rule->is_baked) rule->lag = find_lag(rule);
    if (rule->lag) rule->info.extent_rule = "";
    if (rule->lag || !rule->has_tests) return true;

    lift_infinities(rule);
    rule->clusters = component_tree_clusters(&rule->arena, &rule->tree.components,
                                             &rule->tests.model, heights, extent);
    rule->has_clusters = true;
    follow_in_areas(rule);
    return rule->is_baked || map.sites || follow_in_picture(rule, map, error);
}

static bool is_same_threshold(Threshold a, Threshold b) {
    return a.kind == b.kind && a.value == b.value;
}

bool map_rule_update(MapRule *rule, BakedMap map, AskedRule asked, bool wants_clusters,
                     unsigned *last_serial, Error *error) {
    float negative = rule->asked.negative_threshold;
    if (rule->serial && is_same_threshold(rule->asked.threshold, asked.threshold) &&
        is_same_threshold(rule->asked.extent, asked.extent) &&
        (negative == asked.negative_threshold ||
         (isnan(negative) && isnan(asked.negative_threshold))) &&
        (rule->has_clusters || !wants_clusters || !rule->has_tests || rule->lag))
        return true;
    arena_free(&rule->arena);
    *rule = (MapRule){*map.info, .is_baked = true, .drawn = *map.drawn, .asked = asked};
    /* Copies, so that a bundle that is overwritten cannot make them endless before that is noticed.
     */
    const char **texts[] = {&rule->info.statistic, &rule->info.threshold_rule,
                            &rule->info.extent_rule};
    for (size_t n = 0; n < COUNT_OF(texts); n++)
        *texts[n] = text_format(&rule->arena, "%.200s", *texts[n] ? *texts[n] : "");
    if (!apply(rule, map, wants_clusters, error) || (map.sites && !draw_sites(rule, map, error)))
        return false;
    rule->serial = ++*last_serial;
    return true;
}

/* ---- The table ---- */

bool map_rule_table(Arena *arena, const MapRule *rule, const PeakTable *names, MapSigns signs,
                    TableOfMap *table, Error *error) {
    SCRATCH(scratch);
    if (rule->lag)
        return fail(error,
                    "map %zu: its table cannot follow a threshold %s; bake it with that threshold",
                    table->number, rule->lag);
    if (rule->is_baked) return table_get_map(arena, names, signs, table, error);
    if (!table_get_heading(names, table, error)) return false;

    const ComponentTree *tree = &rule->tree.components;
    const Clusters *clusters = &rule->clusters;
    const char *title = table->info.title; /* the bundle's, and not the picture's heading */
    table->info = rule->info;
    table->info.title = title;
    for (int sign = -1; rule->tests.model.field && sign <= 1; sign += 2)
        inference_fill_footer(clusters->inference, sign < 0,
                              map_info_counts(&rule->info, (float)sign), &table->footer);
    Grid source_grid = tree->grid;
    source_grid.world_from_voxel = tree->source_from_voxel;
    struct {
        ListedPeaks peaks;
        uint32_t maxima[COUNT_OF((ListedPeaks){0}.voxels)];
    } *listed = arena_alloc(&scratch, clusters->list.count, sizeof *listed);
    for (uint32_t n = 0; n < tree->maximum_count; n++) {
        uint32_t row = tree->maximum_row[n], cluster = clusters_at(clusters, row);
        if (cluster &&
            listed_peaks_offer(&listed[cluster].peaks, tree->sites, &source_grid, tree->voxel[row]))
            listed[cluster].maxima[listed[cluster].peaks.count - 1] = n;
    }
    for (uint32_t cluster = 1; cluster < clusters->list.count; cluster++)
        for (int peak = 0; peak < listed[cluster].peaks.count; peak++) {
            uint32_t n = listed[cluster].maxima[peak], at = tree->maximum_row[n];
            TableRow row = {cluster,
                            clusters->list.items[cluster].voxel_count,
                            tree->level[at],
                            rule->tree.source_value[n],
                            affine_point(&tree->source_from_voxel,
                                         sites_voxel(tree->sites, &tree->grid, tree->voxel[at])),
                            place_of_row(rule, at),
                            .subject_region = rule->tree.region[n],
                            .area_mm2 = clusters->list.items[cluster].area_mm2,
                            .site = tree->voxel[at]};
            if (!map_info_counts(&(MapInfo){.signs = signs}, row.level)) continue;
            inference_of_peak(clusters->inference, row.level, isinf(row.value), row.voxels,
                              row.results);
            table_add_row(arena, names, table, row);
        }
    return true;
}
