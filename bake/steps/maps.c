/* Statistic maps. They are read, placed and thresholded in turn, so that the log keeps its order,
 * and then worked on side by side. */
#include "bake/steps/steps.h"

#include "bake/sources/placement.h"
#include "bake/sources/threshold.h"
#include "bake/stages/labels/ribbon.h"
#include "bake/stages/maps/map_anatomy.h"
#include "bake/stages/maps/watershed.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/regions.h"
#include "formats/bundle/subject.h"

/* What the earlier steps made, as far as they made it. */
typedef struct {
    LabelVolume labels; /* no values if there is none */
    bool *is_gray;      /* for each region */
    Ribbon cortex[SIDE_COUNT];
} Brain;

typedef struct {
    size_t number;
    const char *group;
    const InputOptions *options;
    MapInfo info;
    Volume volume; /* in world space */
    Affine source_from_voxel;
    size_t area_count, cluster_count;
} Map;

static bool get_labels(Arena *arena, Bundle *bundle, Brain *brain, Error *error) {
    Regions regions;
    if (!regions_get(bundle, &regions, error) || !subject_get_labels(bundle, &brain->labels, error))
        return false;
    brain->is_gray = arena_array(arena, bool, regions.count);
    for (size_t row = 0; row < regions.count; row++)
        brain->is_gray[row] = regions.kind[row] == REGION_CORTEX ||
                              regions.kind[row] == REGION_DEEP ||
                              regions.kind[row] == REGION_HINDBRAIN;
    return true;
}

/* An extracted white surface has vertices of its own, so each outer one takes the point beneath it.
 */
static bool find_inner(Arena *arena, Bundle *bundle, Side side, const Mesh *outer,
                       const Vec3 **inner, Error *error) {
    Mesh white;
    KdTree tree;
    CortexSurface surface;
    if (!cortex_get_mesh(bundle, side, BOUNDARY_WHITE, &white, error)) return false;
    *inner = white.positions;
    if (white.vertex_count == outer->vertex_count) return true;
    if (!cortex_get_tree(bundle, side, BOUNDARY_WHITE, &tree, error) ||
        !cortex_get_surface(bundle, side, &surface, error))
        return false;
    *inner = map_points_beneath(arena, &tree, outer, surface.normals);
    return true;
}

static bool get_cortex(Arena *arena, Bundle *bundle, Side side, Ribbon *ribbon, Error *error) {
    if (!cortex_exists(bundle, side)) return true;
    if (!cortex_get_mesh(bundle, side, BOUNDARY_OUTER, &ribbon->outer, error)) return false;
    ribbon->inner = ribbon->outer.positions;
    return !cortex_has_boundary(bundle, side, BOUNDARY_WHITE) ||
           find_inner(arena, bundle, side, &ribbon->outer, &ribbon->inner, error);
}

static void warn_of_infinities(Log *log, const Map *map) {
    size_t count = 0;
    for (size_t index = 0; index < grid_count(&map->volume.grid); index++)
        count += isinf(map->volume.values[index]) != 0;
    if (count)
        log_warning(log, "map %zu: %zu voxels are infinite, and count as having no data",
                    map->number, count);
}

static bool read_map(Bake *bake, const char *path, Map *map, Error *error) {
    Image image;
    Placement placement;
    PlacementTask task = {bake->bundle, bake->log, map->options, path,
                          text_format(bake->arena, "map %zu", map->number)};
    if (!image_read(bake->arena, path, &image, error)) return false;
    if (image.frame_count > 1)
        return fail(error, "%s: holds %zu volumes, and a map is one; give it with --series", path,
                    image.frame_count);
    if (!placement_of_image(&task, &image, &placement, error)) return false;
    map->volume = (Volume){placement.grid, image.volume.values};
    map->source_from_voxel = image.volume.grid.world_from_voxel;

    warn_of_infinities(bake->log, map);

    Statistic statistic = analysis_statistic(bake->arena, &image);
    Threshold asked = map->options->threshold;
    if (!threshold_choose(bake->arena, asked, &statistic, &map->volume, &map->info, error))
        return fail_within(error, "%s", path);
    if (asked.kind == THRESHOLD_DEFAULT)
        log_assumed(bake->log, "%s: threshold %s; --threshold sets another", task.role,
                    threshold_describe(bake->arena, &map->info));

    /* A file's name may be a person's, so it does not serve as a title. */
    map->info.title = map->options->title   ? map->options->title
                      : *statistic.contrast ? statistic.contrast
                                            : text_format(bake->arena, "Map %zu", map->number);
    maps_put_info(bake->bundle, bake->arena, &map->info, map->group);
    bundle_put_volume(bake->bundle, &map->volume.grid, map->volume.values, "%s", map->group);
    bundle_put_number(bake->bundle, placement.overlap, "%s/brain_overlap", map->group);
    return true;
}

/* Small clusters sink to just under the threshold, where lowering it finds them again. */
static Volume without_small_clusters(Arena *arena, const Map *map) {
    if (map->options->extent <= 1) return map->volume;
    SCRATCH(scratch);
    ActiveVoxels active = watershed_active_voxels(&scratch, &map->volume, map->info.threshold);
    Hills clusters = watershed(&scratch, &active, INFINITY);
    float *values =
        arena_copy(arena, map->volume.values, grid_count(&map->volume.grid), sizeof(float));
    for (uint32_t n = 0; n < active.count; n++) {
        uint32_t voxel = active.voxels[n];
        if (clusters.hills[clusters.labels[voxel]].voxel_count < (uint32_t)map->options->extent)
            values[voxel] = copysignf(0.9f * map->info.threshold, values[voxel]);
    }
    return (Volume){map->volume.grid, values};
}

/* A hill without voxels gives a row of zeros. */
static void put_hills(Bake *bake, const Brain *brain, const Map *map, const char *list,
                      const Hill *hills, size_t count) {
    float *value = arena_array(bake->arena, float, count);
    Vec3 *position = arena_array(bake->arena, Vec3, count);
    uint32_t *voxels = arena_array(bake->arena, uint32_t, count);
    uint16_t *region = arena_array(bake->arena, uint16_t, count);
    const Grid *grid = &map->volume.grid;
    for (size_t row = 0; row < count; row++) {
        if (hills[row].voxel_count == 0) continue;
        value[row] = map->volume.values[hills[row].peak];
        position[row] = affine_point(&grid->world_from_voxel, grid_voxel(grid, hills[row].peak));
        voxels[row] = hills[row].voxel_count;
        if (brain->labels.values)
            region[row] = label_near(&brain->labels, brain->is_gray, position[row]);
    }
    bundle_put(bake->bundle, value, SHAPE(count), "%s/%s/value", map->group, list);
    bundle_put(bake->bundle, position, SHAPE(count), "%s/%s/position", map->group, list);
    bundle_put(bake->bundle, voxels, SHAPE(count), "%s/%s/voxels", map->group, list);
    bundle_put(bake->bundle, region, SHAPE(count), "%s/%s/region", map->group, list);
}

static void put_areas(Bake *bake, const Brain *brain, Map *map, const ActiveVoxels *active) {
    float share = map->options->pre_flood;
    Hills areas = watershed(bake->arena, active, share * map_info_peak(&map->info));
    const int *size = map->volume.grid.size;
    bundle_put(bake->bundle, areas.labels, SHAPE(size[2], size[1], size[0]), "%s/areas",
               map->group);
    put_hills(bake, brain, map, "area_list", areas.hills, areas.count);
    map->area_count = areas.count - 1;
}

static void put_cluster_peaks(Bake *bake, const Brain *brain, Map *map,
                              const ActiveVoxels *active) {
    SCRATCH(scratch);
    ActiveVoxels in_source = *active; /* SPM measures the peaks' distances in the map's own space */
    in_source.volume.grid.world_from_voxel = map->source_from_voxel;
    ClusterPeakList peaks = watershed_cluster_peaks(&scratch, &in_source);
    Hill *hills = arena_array(&scratch, Hill, peaks.count);
    uint32_t *cluster = arena_array(bake->arena, uint32_t, peaks.count);
    Vec3 *position = arena_array(bake->arena, Vec3, peaks.count);
    for (size_t row = 0; row < peaks.count; row++) {
        ClusterPeak peak = peaks.items[row];
        hills[row] = (Hill){peak.voxel, peak.cluster_voxel_count};
        map->cluster_count = cluster[row] = peak.cluster;
        position[row] =
            affine_point(&map->source_from_voxel, grid_voxel(&map->volume.grid, peak.voxel));
    }
    put_hills(bake, brain, map, "peaks", hills, peaks.count);
    bundle_put(bake->bundle, cluster, SHAPE(peaks.count), "%s/peaks/cluster", map->group);
    bundle_put(bake->bundle, position, SHAPE(peaks.count), "%s/peaks/source_position", map->group);
}

static void put_drawn(Bake *bake, const Brain *brain, const Map *map, const Volume *shown) {
    DrawnVolume drawn = drawn_volume_make(bake->arena, shown, map->info.threshold);

    bundle_put_volume(bake->bundle, &drawn.grid, drawn.steps, "%s/drawn", map->group);
    bundle_put_number(bake->bundle, drawn.unit, "%s/drawn/unit", map->group);
    maps_put_bricks(bake->bundle, drawn.bricks, text_format(bake->arena, "%s/drawn", map->group));
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Ribbon *ribbon = &brain->cortex[side];
        size_t count = ribbon->outer.vertex_count;
        if (count == 0) continue;
        const float *values =
            map_on_vertices(bake->arena, &drawn, ribbon->inner, ribbon->outer.positions, count);
        bundle_put(bake->bundle, values, SHAPE(count), "%s/on_cortex/%s/values", map->group,
                   side_name(side));
    }
}

static void put_derived(Bake *bake, const Brain *brain, Map *map) {
    SCRATCH(scratch);
    Volume shown = without_small_clusters(&scratch, map);
    ActiveVoxels active = watershed_active_voxels(&scratch, &shown, map->info.threshold);
    put_areas(bake, brain, map, &active);
    put_cluster_peaks(bake, brain, map, &active);
    put_drawn(bake, brain, map, &shown);
}

static void report(Log *log, const Map *map) {
    SCRATCH(scratch);
    const char *threshold = threshold_describe(&scratch, &map->info);
    if (map->cluster_count == 0)
        log_warning(log, "map %zu: no cluster reaches %s; its strongest value is %.4g", map->number,
                    threshold, map_info_peak(&map->info));
    else
        log_found(log, "map %zu, \"%s\": %zu clusters and %zu areas at %s", map->number,
                  map->info.title, map->cluster_count, map->area_count, threshold);
}

bool step_maps(Bake *bake, const Input *input, Error *error) {
    SCRATCH(scratch);
    log_stage(bake->log, "Statistic maps");
    TextList paths = {0};
    if (input->kind == INPUT_MAP)
        list_push(&scratch, &paths, input->path);
    else if (!analysis_list_maps(bake->arena, input->path, &paths, error))
        return false;

    Brain brain = {0};
    if (!get_labels(&scratch, bake->bundle, &brain, error)) return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!get_cortex(&scratch, bake->bundle, side, &brain.cortex[side], error)) return false;

    size_t first = maps_count(bake->bundle);
    Map *maps = arena_array(&scratch, Map, paths.count);
    for (size_t n = 0; n < paths.count; n++) {
        maps[n] = (Map){first + n, text_format(&scratch, "/maps/%zu", first + n), &input->options};
        if (!read_map(bake, paths.items[n], &maps[n], error)) return false;
    }
#pragma omp parallel for schedule(dynamic)
    for (size_t n = 0; n < paths.count; n++) put_derived(bake, &brain, &maps[n]);
    for (size_t n = 0; n < paths.count; n++) report(bake->log, &maps[n]);
    return true;
}
