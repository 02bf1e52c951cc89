/* The zones that are no shapes, as masks. */
#include "common/crop.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/region_names.h"
#include "view/layers/fibers/fibers.h"

enum { MOST_REACH_VOXELS = 20 };

static bool choose_area(Arena *arena, Bundle *bundle, const FiberZone *zone, ByteVolume *choice,
                        Error *error) {
    if (zone->map >= maps_count(bundle))
        return fail_usage(error, "fiber-zone: there is no map %zu; the bundle has %zu, from 0",
                          zone->map, maps_count(bundle));
    if (bundle_has(bundle, "/maps/%zu/sites", zone->map))
        return fail_usage(error,
                          "fiber-zone: map %zu is on vertices or regions, which fibres do not run "
                          "through; choose a region or a volume's map",
                          zone->map);
    Peaks peaks;
    AreaVolume areas;
    if (!maps_get_areas(bundle, zone->map, &peaks, error) ||
        !maps_get_area_volume(bundle, zone->map, &areas, error))
        return false;
    if (zone->area >= peaks.count)
        return fail_usage(error, "fiber-zone: map %zu has no area %zu; it has %zu, from 1",
                          zone->map, zone->area, peaks.count - 1);

    uint8_t *chosen = arena_array(arena, uint8_t, grid_count(&areas.grid));
    for (size_t i = 0; i < grid_count(&areas.grid); i++)
        chosen[i] = zone->area ? areas.values[i] == zone->area : areas.values[i] != 0;
    choice->grid = areas.grid;
    choice->values = warp_nearest(arena, &areas.warp, &choice->grid, chosen, 1);
    return true;
}

/* A lobe or a hemisphere stands for all the regions below it. */
static bool mark_nodes(const char *pattern, const Hierarchy *hierarchy, bool *wanted) {
    uint32_t node;
    if (!hierarchy_find(hierarchy, pattern, &node)) return false;
    for (uint32_t below = node, end = hierarchy_end(hierarchy, node); below < end; below++)
        wanted[hierarchy->region[below]] = hierarchy->region[below] != 0;
    return true;
}

/* Leaves `choice` alone unless the atlas knows every name. */
static bool choose_in_atlas(Arena *arena, Bundle *bundle, size_t index, TextList patterns,
                            ByteVolume *choice, Error *error) {
    Atlas atlas;
    Hierarchy hierarchy;
    if (!atlas_get_regions(bundle, index, &atlas, error) ||
        !atlas_get_hierarchy(bundle, index, &hierarchy, error))
        return false;
    RegionNames names = region_names_of(arena, &atlas.regions);
    bool *wanted = arena_array(arena, bool, names.count);
    for (size_t i = 0; i < patterns.count; i++)
        if (!region_names_mark(names, patterns.items[i], wanted) &&
            !mark_nodes(patterns.items[i], &hierarchy, wanted))
            return true;
    if (!atlas_get(bundle, index, &atlas, error)) return false;
    *choice = mask_of_labels(arena, &atlas.labels, wanted);
    return true;
}

static bool choose_in_subject(Arena *arena, const Fibers *fibers, TextList patterns,
                              ByteVolume *choice, Error *error) {
    RegionNames names = region_names_of(arena, &fibers->scene->subject->regions);
    bool *wanted = arena_array(arena, bool, names.count);
    for (size_t i = 0; i < patterns.count; i++)
        if (!region_names_mark(names, patterns.items[i], wanted)) return true;
    LabelVolume labels;
    if (!subject_get_labels(fibers->scene->bundle, &labels, error)) return false;
    if (labels.values) *choice = mask_of_labels(arena, &labels, wanted);
    return true;
}

static bool choose_region(Arena *arena, const Fibers *fibers, const FiberZone *zone,
                          ByteVolume *choice, Error *error) {
    TextList patterns = text_split(arena, zone->region, ",");
    if (!choose_in_subject(arena, fibers, patterns, choice, error)) return false;
    for (size_t i = 0; !choice->values && i < bundle_count(fibers->scene->bundle, "/atlases"); i++)
        if (!choose_in_atlas(arena, fibers->scene->bundle, i, patterns, choice, error))
            return false;
    return choice->values ||
           fail_usage(error,
                      "fiber-zone: no atlas has the region \"%s\"; names read like "
                      "lh.precentral, and * stands for any text",
                      zone->region);
}

/* Sets every voxel within reach of `center`, which is at least `reach` voxels from the edges. */
static void stamp(const Grid *grid, uint8_t *values, const int center[3], const int reach[3],
                  float reach_mm) {
    for (int k = -reach[2]; k <= reach[2]; k++)
        for (int j = -reach[1]; j <= reach[1]; j++)
            for (int i = -reach[0]; i <= reach[0]; i++)
                if (vec3_length(affine_direction(&grid->world_from_voxel, vec3_of(i, j, k))) <=
                    reach_mm + 1e-3f)
                    values[grid_index(grid, center[0] + i, center[1] + j, center[2] + k)] = 1;
}

static bool is_on_border(const ByteVolume *choice, Vec3 voxel) {
    for (int side = 0; side < 6; side++) {
        Vec3 next = voxel;
        next.raw[side / 2] += side % 2 ? 1 : -1;
        size_t index;
        if (!grid_nearest(&choice->grid, next, &index) || !choice->values[index]) return true;
    }
    return false;
}

/* The mask is cropped to what it holds, so that the index can pass over the rest of the brain. */
static ByteVolume cropped_and_grown(Arena *arena, const ByteVolume *choice, float reach_mm) {
    int reach[3];
    for (int axis = 0; axis < 3; axis++)
        reach[axis] = (int)clamp_float(reach_mm / grid_edge_mm(&choice->grid, axis) + 1e-3f, 0,
                                       MOST_REACH_VOXELS);
    Box held = mask_extent(choice);
    Vec3 margin = vec3_of(reach[0], reach[1], reach[2]), first = vec3_sub(held.low, margin);
    Grid grid = grid_cropped(&choice->grid, (Box){first, vec3_add(held.high, margin)});

    uint8_t *values = arena_array(arena, uint8_t, grid_count(&grid));
    for (size_t i = 0; i < grid_count(&choice->grid); i++) {
        if (!choice->values[i]) continue;
        Vec3 voxel = grid_voxel(&choice->grid, i), at = vec3_sub(voxel, first);
        stamp(&grid, values, (int[]){(int)at.x, (int)at.y, (int)at.z},
              is_on_border(choice, voxel) ? reach : (int[3]){0}, reach_mm);
    }
    return (ByteVolume){grid, values};
}

bool fiber_mask_make(Arena *arena, const Fibers *fibers, const FiberZone *zone, Zone *mask,
                     Error *error) {
    SCRATCH(scratch);
    ByteVolume choice = {0};
    bool is_chosen = zone->kind == FIBER_AREA
                         ? choose_area(&scratch, fibers->scene->bundle, zone, &choice, error)
                         : choose_region(&scratch, fibers, zone, &choice, error);
    if (!is_chosen) return false;
    *mask = zone_of_mask(cropped_and_grown(arena, &choice, fibers->settings->fiber_reach));
    return true;
}
