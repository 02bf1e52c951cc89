/* Statistic maps. They are read, placed and thresholded in turn, so that the log keeps its order,
 * and then worked on side by side. */
#include "bake/steps/sites.h"

#include <float.h>
#include <string.h>
#include <strings.h>

#include "bake/regions/locator.h"
#include "bake/sources/feat_folder.h"
#include "bake/sources/placement.h"
#include "bake/sources/threshold.h"
#include "bake/stages/labels/ribbon.h"
#include "bake/stages/maps/map_anatomy.h"
#include "bake/stages/maps/watershed.h"
#include "formats/bundle/map_tree.h"

/* What the earlier steps made, as far as they made it. */
typedef struct {
    const RegionLocator *regions;
    Ribbon cortex[SIDE_COUNT];
} Brain;

typedef struct {
    size_t number;
    const char *group;
    const InputOptions *options;
    Thresholded shown;
    const Inference *inference;
    Volume volume; /* the levels, in world space */
    const float *source_values;
    Affine source_from_voxel;
    const uint32_t *areas;
    size_t area_count, cluster_count;
    const SiteData *on_sites; /* NULL on a grid */
    const Sites *sites;       /* its own, or NULL */
} Map;

/* ---- Reading ---- */

typedef LIST(Map) MapList;
typedef LIST(size_t) FrameList;

static const char *list_labels(Arena *arena, const AfniVolume *afni, size_t count) {
    enum { MOST_LISTED = 20 };
    TextBuilder text = {.arena = arena};
    text_append(&text, "0 to %zu", count - 1);
    for (size_t n = 0; afni && n < count && n < MOST_LISTED; n++)
        if (*afni[n].label) text_append(&text, "%s%s", n ? ", " : ", or ", afni[n].label);
    if (afni && count > MOST_LISTED) text_append(&text, ", ...");
    return text.text;
}

static bool find_frame(const char *asked, const AfniVolume *afni, size_t count, size_t *frame) {
    long number;
    if (text_to_integer(asked, &number)) {
        *frame = (size_t)number;
        return number >= 0 && *frame < count;
    }
    for (int ignores_case = 0; afni && ignores_case < 2; ignores_case++)
        for (*frame = 0; *frame < count; ++*frame)
            if ((ignores_case ? strcasecmp : strcmp)(asked, afni[*frame].label) == 0) return true;
    return false;
}

/* The volume that was asked for, or the only one, or every statistic of a bucket. */
static bool choose_frames(Arena *arena, const char *asked, const AfniVolume *afni, size_t count,
                          FrameList *frames, Error *error) {
    size_t frame = 0;
    if (asked && !find_frame(asked, afni, count, &frame))
        return fail(error, "has no volume '%s'; give --frame one of %s", asked,
                    list_labels(arena, afni, count));
    if (asked || count == 1) list_push(arena, frames, frame);
    for (frame = 0; !asked && count > 1 && afni && frame < count; frame++)
        if (meaning_is_statistic(&afni[frame])) list_push(arena, frames, frame);
    return frames->count ||
           fail(error,
                "holds %zu volumes, and a map is one; choose it with --frame (%s), or give "
                "them all with --series",
                count, list_labels(arena, afni, count));
}

/* Dust is no evidence of where a map lies. */
static bool place_map(Bake *bake, const ThresholdTask *task, const Thresholded *shown,
                      Placement *placement, Error *error) {
    SCRATCH(scratch);
    Image image = *task->clues.image;
    if (shown->has_dust) {
        size_t count = grid_count(&image.volume.grid);
        float *values = arena_copy(&scratch, image.volume.values, count, sizeof(float));
        for (size_t index = 0; index < count; index++)
            if (!cutoffs_pass(map_info_cutoffs(&shown->info), values[index])) values[index] = 0;
        image.volume.values = values;
    }
    PlacementTask placing = {bake->bundle,     bake->log,  task->clues.options,
                             task->clues.path, task->role, task->brain};
    return placement_of_image(&placing, &image, placement, error);
}

/* `on_sites` is NULL for a volume. */
static bool add_map(Bake *bake, Analysis *analysis, const MeaningClues *clues,
                    const SiteData *on_sites, MapList *maps, Error *error) {
    size_t number = maps_count(bake->bundle);
    const InputOptions *options = clues->options;
    const Volume *source = &clues->image->volume;
    ThresholdTask task = {&bake->extent, bake->log, text_format(bake->arena, "map %zu", number),
                          *clues,        analysis,  on_sites ? on_sites->given_count : 0};
    Thresholded shown;
    Placement placement = {SPACE_SUBJECT, .grid = source->grid, .overlap = 1};
    if (!threshold_choose(bake->arena, &task, &shown, error) ||
        (!on_sites && !place_map(bake, &task, &shown, &placement, error)))
        return false;
    Map map = {.number = number,
               .group = text_format(bake->arena, "/maps/%zu", number),
               .options = options,
               .shown = shown,
               .volume = {placement.grid, shown.levels},
               .source_values = source->values,
               .source_from_voxel = source->grid.world_from_voxel,
               .on_sites = on_sites,
               .sites = clues->sites};
    map.shown.info.warp = placement.warp;
    if (options->threshold.kind == THRESHOLD_DEFAULT && !bake->request->is_for_viewer)
        log_assumed(bake->log, "%s: %s %s; --threshold sets another", task.role,
                    shown.info.has_span ? "shown at" : "threshold",
                    threshold_describe(bake->arena, &map.shown.info));

    map.shown.info.title = options->title            ? options->title
                           : *shown.meaning.contrast ? shown.meaning.contrast
                                                     : maps_plain_title(bake->arena, number);
    maps_put_info(bake->bundle, bake->arena, &map.shown.info, map.group);
    if (on_sites)
        sites_put_map(bake, on_sites, source->values, map.group);
    else
        bundle_put_volume(bake->bundle, &placement.grid, source->values, "%s", map.group);
    bundle_put_number(bake->bundle, placement.overlap, "%s/brain_overlap", map.group);
    bundle_put_number(bake->bundle, placement.space == SPACE_MNI, "%s/is_in_mni", map.group);
    if (options->feat) bundle_put_number(bake->bundle, FEAT_NEIGHBORS, "%s/neighbors", map.group);
    list_push(bake->arena, maps, map);
    return true;
}

/* A --frame that was given for all inputs passes by a file of one. */
static const char *frame_asked(Log *log, const char *path, const char *asked,
                               const AfniVolume *afni, size_t count) {
    if (!asked || count > 1 || find_frame(asked, afni, 1, &(size_t){0})) return asked;
    log_warning(log, "%s holds one volume, so --frame %s is passed over", path, asked);
    return NULL;
}

static bool clear_wall_of_thickness(Bake *bake, const SiteData *data, MeaningClues clues,
                                    float *values, Error *error) {
    SCRATCH(scratch);
    MapValues surveyed = map_values_survey(&scratch, &clues.image->volume);
    Meaning meaning;
    surveyed.sites = clues.sites;
    clues.values = &surveyed;
    return !meaning_find(&scratch, &clues, &meaning, &(Error){0}) || !meaning.is_thickness ||
           sites_clear_wall(bake, data, values, error);
}

/* A table has chosen its column already. Neither it nor a map without a threshold has clusters for
 * an extent to choose from. */
static bool read_site_maps(Bake *bake, const Input *input, Analysis *analysis, const char *path,
                           MapList *maps, Error *error) {
    SCRATCH(scratch);
    InputOptions *options = arena_copy(bake->arena, &input->options, 1, sizeof *options);
    SiteData *data = arena_new(bake->arena, SiteData);
    PlacementTask task = {bake->bundle,
                          bake->log,
                          options,
                          path,
                          text_format(bake->arena, "map %zu", maps_count(bake->bundle)),
                          &bake->extent};
    if (!sites_read(bake, &task, data, error)) return false;
    Image image = data->header;
    bool is_table = data->sites.kind == SITES_REGIONS;
    const Threshold no_extent = {THRESHOLD_VALUE, 0};
    if (is_table) options->extent = no_extent;
    const char *asked = is_table || input->kind != INPUT_MAP       ? NULL
                        : options->column && image.frame_count > 1 ? options->column
                                                                   : options->frame;
    FrameList frames = {0};
    if (!choose_frames(&scratch,
                       frame_asked(bake->log, path, asked, data->frames, image.frame_count),
                       data->frames, image.frame_count, &frames, error))
        return fail_within(error, "%s", path);
    for (const size_t *frame = frames.items; frame < frames.items + frames.count; frame++) {
        float *values = arena_array(bake->arena, float, data->sites.count);
        data->read_frame(data, *frame, values);
        image.volume.values = values;
        MeaningClues clues = {path,
                              &image,
                              data->frames ? &data->frames[*frame] : NULL,
                              .options = options,
                              .sites = &data->sites,
                              .file_vertices = data->file_vertices,
                              .is_parcelled = data->is_parcelled};
        if (!clear_wall_of_thickness(bake, data, clues, values, error) ||
            !add_map(bake, analysis, &clues, data, maps, error))
            return false;
        if (maps->items[maps->count - 1].shown.info.has_span) options->extent = no_extent;
    }
    return true;
}

static bool read_maps(Bake *bake, const Input *input, Analysis *analysis, const char *path,
                      MapList *maps, Error *error) {
    SCRATCH(scratch);
    if (sites_recognize(path)) return read_site_maps(bake, input, analysis, path, maps, error);
    Image image;
    ImageFrames *reader = NULL;
    if (!image_read(bake->arena, path, &image, error) ||
        (image.frame_count > 1 && !image_open_frames(&scratch, path, &(Image){0}, &reader, error)))
        return false;
    const AfniVolume *afni = afni_volumes(bake->arena, &image);
    FrameList frames = {0};
    const char *asked =
        frame_asked(bake->log, path, input->kind == INPUT_MAP ? input->options.frame : NULL, afni,
                    image.frame_count);
    if (!choose_frames(&scratch, asked, afni, image.frame_count, &frames, error))
        return fail_within(error, "%s", path);

    for (size_t n = 0; n < frames.count; n++) {
        size_t frame = frames.items[n];
        if (reader) {
            float *values = arena_array(bake->arena, float, grid_count(&image.volume.grid));
            if (!image_read_frame(reader, frame, values, error)) return false;
            image.volume.values = values;
        }
        MeaningClues clues = {path, &image, afni ? &afni[frame] : NULL, .options = &input->options};
        if (!add_map(bake, analysis, &clues, NULL, maps, error)) return false;
    }
    return true;
}

/* ---- What follows from a map ---- */

static Vec3 place_of(const Map *map, size_t voxel) {
    const Grid *grid = &map->volume.grid;
    return warp_voxel_place(&map->shown.info.warp, grid,
                            sites_voxel(map->sites, grid, (uint32_t)voxel));
}

static uint16_t region_of(const Brain *brain, const Map *map, uint32_t voxel) {
    uint16_t own = map->on_sites ? sites_region(map->on_sites, voxel) : 0;
    return own ? own : region_locator_find(brain->regions, place_of(map, voxel));
}

/* A mask has no peaks, whatever its values. */
static ActiveVoxels active_voxels(Arena *arena, const Map *map, const Volume *levels) {
    Cutoffs cutoffs = map_info_cutoffs(&map->shown.info);
    Volume heights = *levels;
    if (map->shown.info.kind == MAP_MASK) {
        size_t count = grid_count(&levels->grid);
        float *flat = arena_array(arena, float, count);
        for (size_t index = 0; index < count; index++)
            if (cutoffs_pass(cutoffs, levels->values[index]))
                flat[index] = copysignf(FLT_MAX, levels->values[index]);
        heights.values = flat;
    }
    ActiveVoxels active = watershed_active_voxels(arena, &heights, cutoffs);
    active.are_regions = map->shown.info.kind == MAP_LABELS;
    active.sites = map->sites;
    active.joins_corners = map->options->feat != NULL;
    return active;
}

/* Small clusters sink to just under the threshold, where lowering it finds them again. */
static Volume without_small_clusters(Arena *arena, const Map *map, const ActiveVoxels *active) {
    SCRATCH(scratch);
    Hills clusters = watershed(&scratch, active, INFINITY);
    float *values =
        arena_copy(arena, map->volume.values, grid_count(&map->volume.grid), sizeof(float));
    float share = active->are_regions ? 0 : 0.9f;
    for (uint32_t n = 0; n < active->count; n++) {
        float *value = &values[active->voxels[n]];
        Hill cluster = clusters.hills[clusters.labels[active->voxels[n]]];
        if (cluster_extent(cluster.voxel_count, cluster.area_mm2) <
            inference_extent(map->inference, *value))
            *value =
                copysignf(share * cutoffs_for(map_info_cutoffs(&map->shown.info), *value), *value);
    }
    return (Volume){map->volume.grid, values};
}

/* A hill without voxels gives a row of zeros. */
static void put_hills(Bake *bake, const Brain *brain, const Map *map, const char *list,
                      const Hill *hills, size_t count) {
    float *value = arena_array(bake->arena, float, count);
    float *source_value = arena_array(bake->arena, float, count);
    Vec3 *position = arena_array(bake->arena, Vec3, count);
    uint32_t *voxels = arena_array(bake->arena, uint32_t, count);
    uint16_t *region = arena_array(bake->arena, uint16_t, count);
    float *area_mm2 = arena_array(bake->arena, float, count);
    for (size_t row = 0; row < count; row++) {
        if (hills[row].voxel_count == 0) continue;
        value[row] = map->volume.values[hills[row].peak];
        source_value[row] = map->source_values[hills[row].peak];
        position[row] = place_of(map, hills[row].peak);
        voxels[row] = hills[row].voxel_count;
        area_mm2[row] = (float)hills[row].area_mm2;
        region[row] = region_of(brain, map, hills[row].peak);
    }
    bundle_put(bake->bundle, value, SHAPE(count), "%s/%s/value", map->group, list);
    bundle_put(bake->bundle, source_value, SHAPE(count), "%s/%s/source_value", map->group, list);
    bundle_put(bake->bundle, position, SHAPE(count), "%s/%s/position", map->group, list);
    bundle_put(bake->bundle, voxels, SHAPE(count), "%s/%s/voxels", map->group, list);
    bundle_put(bake->bundle, region, SHAPE(count), "%s/%s/region", map->group, list);
    if (map->sites)
        bundle_put(bake->bundle, area_mm2, SHAPE(count), "%s/%s/area_mm2", map->group, list);
}

static void put_areas(Bake *bake, const Brain *brain, Map *map, const ActiveVoxels *active) {
    float top = max_float(map->shown.info.top, map->shown.info.negative_top);
    Hills areas = watershed(bake->arena, active, map->options->pre_flood * top);
    const int *size = map->volume.grid.size;
    if (map->sites)
        bundle_put(bake->bundle, areas.labels, SHAPE(size[0]), "%s/sites/areas", map->group);
    else
        bundle_put(bake->bundle, areas.labels, SHAPE(size[2], size[1], size[0]), "%s/areas",
                   map->group);
    put_hills(bake, brain, map, "area_list", areas.hills, areas.count);
    map->areas = areas.labels;
    map->area_count = areas.count - 1;
}

static void put_results(Bake *bake, const Map *map, ClusterPeakList peaks) {
    double *columns = arena_alloc(bake->arena, peaks.count, sizeof(double[RESULT_COUNT]));
    for (size_t row = 0; row < peaks.count; row++) {
        ClusterPeak peak = peaks.items[row];
        double results[RESULT_COUNT];
        inference_of_peak(map->inference, map->volume.values[peak.voxel],
                          isinf(map->source_values[peak.voxel]), peak.cluster_voxel_count, results);
        if (map->options->feat)
            results[RESULT_CLUSTER_P_FWE] =
                feat_cluster_p(map->options->feat, peak.cluster_voxel_count);
        for (Result result = 0; result < RESULT_COUNT; result++)
            columns[result * peaks.count + row] = results[result];
    }
    PeakResults all;
    for (Result result = 0; result < RESULT_COUNT; result++)
        all.of[result] = columns + result * peaks.count;
    results_put_peaks(bake->bundle, map->number, &all, peaks.count);
}

static void put_cluster_peaks(Bake *bake, const Brain *brain, Map *map,
                              const ActiveVoxels *active) {
    SCRATCH(scratch);
    ActiveVoxels in_source = *active; /* SPM measures the peaks' distances in the map's own space */
    in_source.volume.grid.world_from_voxel = map->source_from_voxel;
    ClusterPeakList peaks = watershed_cluster_peaks(&scratch, &in_source);
    Hill *hills = arena_array(&scratch, Hill, peaks.count);
    uint32_t *cluster = arena_array(bake->arena, uint32_t, peaks.count);
    uint32_t *site = arena_array(bake->arena, uint32_t, peaks.count);
    Vec3 *position = arena_array(bake->arena, Vec3, peaks.count);
    for (size_t row = 0; row < peaks.count; row++) {
        ClusterPeak peak = peaks.items[row];
        hills[row] = (Hill){peak.voxel, peak.cluster_voxel_count, peak.cluster_area_mm2};
        site[row] = peak.voxel;
        map->cluster_count = cluster[row] = peak.cluster;
        position[row] = affine_point(&map->source_from_voxel,
                                     sites_voxel(map->sites, &map->volume.grid, peak.voxel));
    }
    if (meaning_has_distribution(&map->shown.meaning)) put_results(bake, map, peaks);
    put_hills(bake, brain, map, "peaks", hills, peaks.count);
    bundle_put(bake->bundle, cluster, SHAPE(peaks.count), "%s/peaks/cluster", map->group);
    bundle_put(bake->bundle, position, SHAPE(peaks.count), "%s/peaks/source_position", map->group);
    if (map->sites) bundle_put(bake->bundle, site, SHAPE(peaks.count), "%s/peaks/site", map->group);
}

static void put_drawn(Bake *bake, const Brain *brain, const Map *map, const Volume *shown) {
    DrawnVolume drawn = map_info_drawn(bake->arena, &map->shown.info, shown);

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

static const Inference *infer(Arena *arena, const Map *map, const ActiveVoxels *active) {
    SCRATCH(scratch);
    const float *levels = map->volume.values;
    Excursion excursion = {.voxels = {(float *)levels, grid_count(&map->volume.grid)}};
    if (map->shown.model.field) {
        Hills clusters = watershed(&scratch, active, INFINITY),
              maxima = watershed(&scratch, active, 0);
        for (const Hill *hill = clusters.hills + 1; hill < clusters.hills + clusters.count; hill++)
            list_push(&scratch, &excursion.cluster_sizes,
                      copysignf((float)hill->voxel_count, levels[hill->peak]));
        for (uint32_t n = 1; n < maxima.count; n++)
            list_push(&scratch, &excursion.maxima, levels[maxima.hills[n].peak]);
    }
    return inference_make(arena, &map->shown.model, map->shown.heights, map->options->extent,
                          &excursion);
}

static void put_footer(Bake *bake, const Map *map) {
    const SpmModel *model = map->shown.meaning.model;
    Footer *footer = arena_new(bake->arena, Footer);
    *footer = (Footer){true, .search_voxels = model->search_voxels,
                       .search_mm3 = model->search_voxels * grid_voxel_mm3(&model->grid)};
    for (int d = 0; d < 4; d++) footer->resels[d] = model->resels[d];
    for (int axis = 0; axis < 3; axis++) {
        footer->fwhm_voxels[axis] = model->fwhm_voxels[axis];
        footer->fwhm_mm[axis] = model->fwhm_voxels[axis] * grid_edge_mm(&model->grid, axis);
    }
    for (int sign = -1; sign <= 1; sign += 2)
        inference_fill_footer(map->inference, sign < 0,
                              map_info_counts(&map->shown.info, (float)sign), footer);
    results_put_footer(bake->bundle, map->number, footer);
}

/* Down to an uncorrected p of MAP_TREE_FLOOR_P, or else half the threshold; and all of a map that
 * has nothing weaker than its threshold. */
static Cutoffs tree_floor(const Thresholded *shown) {
    Cutoffs baked = map_info_cutoffs(&shown->info);
    if (shown->keeps_all) return (Cutoffs){0, 0};
    float floor = null_model_has_p(&shown->model)
                      ? null_model_level(&shown->model, MAP_TREE_FLOOR_P)
                      : min_float(baked.positive, baked.negative) / 2;
    return (Cutoffs){min_float(floor, baked.positive), min_float(floor, baked.negative)};
}

static void put_tree(Bake *bake, const Brain *brain, const Map *map) {
    const Thresholded *shown = &map->shown;
    ActiveVoxels active = watershed_active_voxels(bake->arena, &map->volume, tree_floor(shown));
    active.joins_corners = map->options->feat != NULL;
    active.volume.grid.world_from_voxel = map->source_from_voxel;
    active.sites = map->sites;
    ComponentTree components = watershed_tree(bake->arena, &active);
    components.floor = tree_floor(shown);
    uint32_t count = components.maximum_count, last_area = (uint32_t)map->area_count;
    uint32_t *area = arena_array(bake->arena, uint32_t, count);
    uint16_t *region = arena_array(bake->arena, uint16_t, count);
    float *source_value = arena_array(bake->arena, float, count);
    for (uint32_t n = 0; n < count; n++) {
        uint32_t voxel = components.voxel[components.maximum_row[n]];
        area[n] = map->areas[voxel] ? map->areas[voxel] : ++last_area;
        region[n] = region_of(brain, map, voxel);
        source_value[n] = map->source_values[voxel];
    }
    MapTests tests = {shown->model, shown->meaning.has_one_tail, shown->heights,
                      map->options->extent};
    map_tree_put(bake->arena, bake->bundle, map->number, &tests,
                 &(MapTree){components, area, region, source_value});
}

static void put_derived(Bake *bake, const Brain *brain, Map *map) {
    SCRATCH(scratch);
    Volume shown = map->volume;
    ActiveVoxels active = active_voxels(&scratch, map, &shown);
    map->inference = infer(bake->arena, map, &active);
    if (map->shown.model.field) put_footer(bake, map);
    if (*map->shown.info.extent_rule) {
        shown = without_small_clusters(&scratch, map, &active);
        active = active_voxels(&scratch, map, &shown);
    }
    put_areas(bake, brain, map, &active);
    put_cluster_peaks(bake, brain, map, &active);
    if (!map->sites) put_drawn(bake, brain, map, &shown);
    if (map->shown.info.kind != MAP_MASK && map->shown.info.kind != MAP_LABELS)
        put_tree(bake, brain, map);
}

static void report(const Bake *bake, const Map *map) {
    SCRATCH(scratch);
    Log *log = bake->log;
    const char *threshold = threshold_describe(&scratch, &map->shown.info);
    if (map->shown.info.has_span)
        log_found(log, "map %zu, \"%s\": coloured from %.4g to %.4g", map->number,
                  map->shown.info.title, map->shown.info.span[0], map->shown.info.span[1]);
    else if (map->cluster_count == 0)
        log_warning(log, "map %zu: no cluster reaches %s; its strongest value is %.4g", map->number,
                    threshold, map_info_peak(&map->shown.info));
    else if (bake->request->is_for_viewer)
        log_found(log, "map %zu, \"%s\"", map->number, map->shown.info.title);
    else
        log_found(log, "map %zu, \"%s\": %zu clusters and %zu areas at %s", map->number,
                  map->shown.info.title, map->cluster_count, map->area_count, threshold);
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
    if (!region_locator_get(&scratch, bake->bundle, &brain.regions, error)) return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!sites_get_cortex(&scratch, bake->bundle, side, &brain.cortex[side], error))
            return false;

    Analysis analysis = {bake->arena, bake->log, input->kind == INPUT_SPM};
    MapList maps = {0};
    for (size_t n = 0; n < paths.count; n++)
        if (!read_maps(bake, input, &analysis, paths.items[n], &maps, error)) return false;
#pragma omp parallel for schedule(dynamic)
    for (size_t n = 0; n < maps.count; n++) put_derived(bake, &brain, &maps.items[n]);
    for (size_t n = 0; n < maps.count; n++) report(bake, &maps.items[n]);
    return true;
}
