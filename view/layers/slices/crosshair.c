/* What there is at a point: the maps' own values, an atlas's region, and the series' curve. */
#include "common/file.h"
#include "formats/bundle/atlas.h"
#include "view/layers/slices/slices.h"

static const size_t OUTSIDE = SIZE_MAX;

Vec3 crosshair_point(const Scene *scene) {
    Vec3 point = slice_settings(scene)->crosshair;
    if (vec3_is_finite(point) || content_strongest_peak(scene->content, &point)) return point;
    Box box = content_bounds(scene->content);
    return box_is_empty(box) ? scene->plan.bounds.center : box_center(box);
}

static size_t voxel_at(const Grid *grid, Vec3 point) {
    size_t index;
    return voxel_around(grid, point, &index) ? index : OUTSIDE;
}

/* Among the map's own voxels, or its sites. */
static size_t source_at(const ShownVolume *map, const Grid *grid, Vec3 point) {
    uint32_t site;
    if (!shown_volume_is_on_sites(map)) return voxel_at(grid, warp_unbend(&map->info.warp, point));
    return map_sites_at(&map->sites.baked, point, &site) ? site : OUTSIDE;
}

static bool value_in_frame(const Scene *scene, size_t frame, size_t voxel, float *value,
                           Error *error) {
    SCRATCH(scratch);
    const float *values;
    *value = NAN;
    if (voxel == OUTSIDE) return true;
    if (!series_get_frame(scene->bundle, &scratch, (size_t)scene->content->series, frame, &values,
                          error))
        return false;
    *value = values[voxel];
    return true;
}

bool crosshair_value(const Scene *scene, const ShownVolume *map, Vec3 point, float *value,
                     Error *error) {

    if (map->id == VOLUME_SERIES)
        return value_in_frame(scene, (size_t)scene->plan.settings.series_frame,
                              source_at(map, &map->series.grid, point), value, error);
    Volume source;
    if (!maps_get_values(scene->bundle, (size_t)map->id, &source, error)) return false;
    size_t voxel = source_at(map, &source.grid, point);
    if (shown_volume_is_on_sites(map)) source.values = map->sites.values;
    *value = voxel == OUTSIDE ? NAN : source.values[voxel];
    return true;
}

bool crosshair_atlas_region(Arena *arena, const Scene *scene, size_t atlas, Vec3 point,
                            const char **atlas_title, const char **title, Error *error) {
    Atlas got;
    if (!atlas_get(scene->bundle, atlas, &got, error)) return false;
    size_t voxel = voxel_at(&got.labels.grid, point);
    size_t row = voxel == OUTSIDE ? 0 : got.labels.values[voxel];
    *atlas_title = got.title;
    *title = row ? regions_full_title(arena, &got.regions, row) : NULL;
    return true;
}

bool crosshair_curve(Arena *arena, const Scene *scene, Curve *curve, Error *error) {
    const ShownVolume *shown = content_find(scene->content, VOLUME_SERIES);
    if (!shown) return fail(error, "there is no curve, since no series is shown; give --series N");
    size_t voxel = source_at(shown, &shown->series.grid, crosshair_point(scene));
    if (curve->values && curve->number == scene->content->series && curve->voxel == voxel)
        return true;
    float *values = arena_resize(arena, curve->values, shown->series.frame_count, sizeof(float));
    *curve = (Curve){shown->series, values, SERIES_NONE, voxel};
    for (size_t frame = 0; frame < shown->series.frame_count; frame++)
        if (!value_in_frame(scene, frame, voxel, &values[frame], error)) return false;
    curve->number = scene->content->series;
    return true;
}

bool crosshair_save_curve(const Scene *scene, const char *path, Error *error) {
    SCRATCH(scratch);
    Curve curve = {0};
    if (!crosshair_curve(&scratch, scene, &curve, error)) return fail_within(error, "%s", path);
    if (curve.voxel == OUTSIDE)
        return fail(error, "%s: the crosshair lies outside the series; move it with --crosshair",
                    path);
    TextBuilder text = {.arena = &scratch};
    text_append(&text, "frame\tseconds\tvalue\n");
    for (size_t frame = 0; frame < curve.series.frame_count; frame++) {
        text_append(&text, "%zu\t", frame);
        if (curve.series.frame_seconds > 0)
            text_append(&text, "%g", (double)frame * curve.series.frame_seconds);
        if (isnan(curve.values[frame]))
            text_append(&text, "\tNaN\n");
        else
            text_append(&text, "\t%.9g\n", curve.values[frame]);
    }
    return file_write(path, text.text, text.length, error);
}
