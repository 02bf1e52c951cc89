#include "formats/bundle/maps.h"

static bool get_info(Bundle *bundle, const char *kind, size_t number, MapInfo *info, Error *error) {
    double threshold;
    Array range;
    if (!bundle_get_text(bundle, &info->title, error, "/%s/%zu/title", kind, number) ||
        !bundle_get_text(bundle, &info->statistic, error, "/%s/%zu/statistic", kind, number) ||
        !bundle_get_text(bundle, &info->threshold_rule, error, "/%s/%zu/threshold_rule", kind,
                         number) ||
        !bundle_get_number(bundle, &threshold, error, "/%s/%zu/threshold", kind, number) ||
        !bundle_get(bundle, &range, error, "/%s/%zu/range", kind, number))
        return false;
    info->threshold = fabsf((float)threshold);
    info->lowest = ((const float *)range.data)[0];
    info->highest = ((const float *)range.data)[1];
    return true;
}

static bool get_peaks(Bundle *bundle, size_t map, const char *list, Peaks *peaks, Error *error) {
    Array value, position, voxels, region;
    if (!bundle_get(bundle, &value, error, "/maps/%zu/%s/value", map, list) ||
        !bundle_get(bundle, &position, error, "/maps/%zu/%s/position", map, list) ||
        !bundle_get(bundle, &voxels, error, "/maps/%zu/%s/voxels", map, list) ||
        !bundle_get(bundle, &region, error, "/maps/%zu/%s/region", map, list))
        return false;
    *peaks = (Peaks){value.rows, value.data, position.data, voxels.data, region.data};
    return true;
}

size_t maps_count(Bundle *bundle) {
    return bundle_count(bundle, "/maps");
}

bool maps_get_info(Bundle *bundle, size_t map, MapInfo *info, Error *error) {
    return get_info(bundle, "maps", map, info, error);
}

bool maps_get_values(Bundle *bundle, size_t map, Volume *values, Error *error) {
    const void *data;
    if (!bundle_get_volume(bundle, &values->grid, &data, error, "/maps/%zu", map)) return false;
    values->values = data;
    return true;
}

bool maps_get_bricks(Bundle *bundle, const char *group, const Grid *grid, Bricks *bricks,
                     Error *error) {
    Array ranges;
    if (!bundle_get(bundle, &ranges, error, "%s/bricks", group)) return false;
    *bricks = bricks_for_grid(grid);
    bricks->ranges = ranges.data;
    for (int axis = 0; axis < 3; axis++)
        if (ranges.shape.size[2 - axis] != (size_t)bricks->size[axis])
            return bundle_fail(bundle, error, "%s/bricks does not fit its grid", group);
    return true;
}

bool maps_get_drawn(Bundle *bundle, size_t map, DrawnVolume *drawn, Error *error) {
    SCRATCH(scratch);
    const void *steps;
    double unit;
    if (!bundle_get_volume(bundle, &drawn->grid, &steps, error, "/maps/%zu/drawn", map) ||
        !bundle_get_number(bundle, &unit, error, "/maps/%zu/drawn/unit", map) ||
        !maps_get_bricks(bundle, text_format(&scratch, "/maps/%zu/drawn", map), &drawn->grid,
                         &drawn->bricks, error))
        return false;
    drawn->steps = steps;
    drawn->unit = (float)unit;
    return unit > 0 || bundle_fail(bundle, error, "the unit of map %zu is not positive", map);
}

bool maps_get_areas(Bundle *bundle, size_t map, Peaks *areas, Error *error) {
    if (!get_peaks(bundle, map, "area_list", areas, error)) return false;
    return areas->count > 0 || bundle_fail(bundle, error, "map %zu lacks its list of areas", map);
}

bool maps_get_area_volume(Bundle *bundle, size_t map, AreaVolume *areas, Error *error) {
    Array values;
    if (!bundle_get_grid(bundle, &areas->grid, error, "/maps/%zu", map) ||
        !bundle_get(bundle, &values, error, "/maps/%zu/areas", map))
        return false;
    areas->values = values.data;
    return true;
}

bool maps_get_peaks(Bundle *bundle, size_t map, Peaks *peaks, Error *error) {
    return get_peaks(bundle, map, "peaks", peaks, error);
}

bool maps_get_on_cortex(Bundle *bundle, size_t map, Side side, const float **values, Error *error) {
    Array projected, vertices;
    if (!bundle_get(bundle, &projected, error, "/maps/%zu/on_cortex/%s/values", map,
                    side_name(side)) ||
        !bundle_get_shape(bundle, &vertices, error, "/cortex/%s/region", side_name(side)))
        return false;
    *values = projected.data;
    return projected.rows == vertices.rows ||
           bundle_fail(bundle, error, "map %zu does not fit the vertices of %s", map,
                       side_name(side));
}

size_t series_count(Bundle *bundle) {
    return bundle_count(bundle, "/series");
}

bool series_get(Bundle *bundle, size_t number, Series *series, Error *error) {
    Array frames, peak;
    double seconds;
    if (!get_info(bundle, "series", number, &series->info, error) ||
        !bundle_get_shape(bundle, &frames, error, "/series/%zu/values", number) ||
        !bundle_get_grid(bundle, &series->grid, error, "/series/%zu", number) ||
        !bundle_get(bundle, &peak, error, "/series/%zu/peak", number) ||
        !bundle_get_number(bundle, &seconds, error, "/series/%zu/frame_seconds", number))
        return false;
    if (frames.rows == 0) return bundle_fail(bundle, error, "series %zu has no frames", number);

    series->peak = *(const Vec3 *)peak.data;
    series->frame_count = frames.rows;
    series->frame_seconds = (float)seconds;
    return true;
}

bool series_get_frame(Bundle *bundle, Arena *arena, size_t number, size_t frame,
                      const float **values, Error *error) {
    const void *data;
    if (!bundle_get_frame(bundle, arena, frame, &data, error, "/series/%zu/values", number))
        return false;
    *values = data;
    return true;
}

void maps_put_info(Bundle *bundle, Arena *arena, const MapInfo *info, const char *group) {
    const float range[2] = {info->lowest, info->highest};
    bundle_put_text(bundle, info->title, "%s/title", group);
    bundle_put_text(bundle, info->statistic, "%s/statistic", group);
    bundle_put_text(bundle, info->threshold_rule, "%s/threshold_rule", group);
    bundle_put_number(bundle, info->threshold, "%s/threshold", group);
    bundle_put(bundle, arena_copy(arena, range, 2, sizeof *range), SHAPE(2), "%s/range", group);
}

void maps_put_bricks(Bundle *bundle, Bricks bricks, const char *group) {
    bundle_put(bundle, bricks.ranges, SHAPE(bricks.size[2], bricks.size[1], bricks.size[0]),
               "%s/bricks", group);
}
