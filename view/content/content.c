#include "view/content/content.h"

bool content_open(Arena *arena, Bundle *bundle, Content *content, Error *error) {
    *content =
        (Content){arena, .map_count = maps_count(bundle), .series_count = series_count(bundle)};
    content->kept = arena_array(arena, ShownVolume *, content->map_count - VOLUME_SERIES);
    return subject_open(arena, bundle, &content->subject, error);
}

static bool show(Content *content, int id, VolumePlace place, const ShownVolume **shown,
                 Error *error) {
    ShownVolume **kept = &content->kept[id - VOLUME_SERIES];
    if (!*kept) *kept = shown_volume_create(content->arena, id);
    place.color_rank = content->count;
    place.area = id >= 0 && id == content->selected_map ? place.settings->area.area : 0;
    if (!shown_volume_update(*kept, &place, error)) return false;
    *shown = *kept;
    content->count += id != VOLUME_ANATOMY;
    return true;
}

static int selected_map(const Settings *settings) {
    if (map_choice_has(&settings->map, settings->area.map)) return settings->area.map;
    return settings->map.count > 0 && (settings->area.map < 0 || settings->area.area == 0)
               ? settings->map.maps[0]
               : -1;
}

bool content_update_maps(Content *content, const Settings *settings, int series, Error *error) {
    Plane midline = content->subject.midline;
    float sign = settings->hemisphere == HEMISPHERE_LEFT ? 1 : -1;
    content->has_hidden_side = settings->hemisphere != HEMISPHERE_BOTH;
    content->hidden_side = (Plane){vec3_scale(midline.normal, sign), midline.offset * sign};
    content->count = 0;
    content->series = series;
    content->selected_map = selected_map(settings);

    VolumePlace place = {&content->subject, settings, series, .last_serial = &content->last_serial};
    for (int n = 0; n < settings->map.count; n++)
        if (!show(content, settings->map.maps[n], place, &content->maps[n], error)) return false;
    return series < 0 || show(content, VOLUME_SERIES, place, &content->maps[content->count], error);
}

bool content_update_anatomy(Content *content, const Settings *settings, int mode, Error *error) {
    VolumePlace place = {&content->subject, settings, .anatomy_mode = mode,
                         .last_serial = &content->last_serial};
    content->anatomy = NULL;
    return mode == MODE_AUTO || show(content, VOLUME_ANATOMY, place, &content->anatomy, error);
}

/* The maps' whole grids, so that the camera stands still while the threshold moves. */
Box content_bounds(const Content *content) {
    if (content->anatomy) return content->anatomy->extent;
    Box box = box_empty();
    for (size_t n = 0; n < content->count; n++) box = box_union(box, content->maps[n]->extent);
    return box;
}

const ShownVolume *content_find(const Content *content, int id) {
    for (size_t n = 0; n < content->count; n++)
        if (content->maps[n]->id == id) return content->maps[n];
    return NULL;
}

bool content_hides(const Content *content, Vec3 point) {
    return content->has_hidden_side && plane_distance(content->hidden_side, point) > 0;
}

/* The selected area's peak if there is one. A damaged list has no peak: what needs more than a
 * place to look at reports it. */
static bool peak_of_map(const Content *content, const ShownVolume *map, Vec3 *peak) {
    Peaks areas;
    Error ignored;
    if (!maps_get_areas(content->subject.bundle, (size_t)map->id, &areas, &ignored)) return false;
    for (size_t row = map->made.area ? (size_t)map->made.area : 1; row < areas.count; row++) {
        *peak = areas.position[row];
        if (color_scale_shows(&map->scale, areas.value[row]) && !content_hides(content, *peak))
            return true;
    }
    return false;
}

static bool peak_of_series(const ShownVolume *shown, Vec3 *peak) {
    *peak = shown->series.peak;
    return map_info_peak(&shown->info) >= shown->scale.rising.from;
}

bool content_strongest_peak(const Content *content, Vec3 *peak) {
    const ShownVolume *selected = content_find(content, content->selected_map);
    if (selected && peak_of_map(content, selected, peak)) return true;
    for (size_t n = 0; n < content->count; n++) {
        const ShownVolume *map = content->maps[n];
        if (map->id == VOLUME_SERIES ? peak_of_series(map, peak) : peak_of_map(content, map, peak))
            return true;
    }
    return false;
}

/* ---- Areas ---- */

typedef struct {
    int map;
    Peaks peaks;
    float voxel_mm3;
} AreaTable;

/* It has no rows if no map is shown. */
static bool get_table(const Content *content, AreaTable *table, Error *error) {
    *table = (AreaTable){content->selected_map};
    Array matrix;
    if (table->map < 0) return true;
    if (!maps_get_areas(content->subject.bundle, table->map, &table->peaks, error) ||
        !bundle_get(content->subject.bundle, &matrix, error, "/maps/%d/world_from_voxel",
                    table->map))
        return false;
    table->voxel_mm3 = fabs(affine_determinant(*(const Affine *)matrix.data));
    return true;
}

static Area area_of(const AreaTable *table, int row) {
    const Peaks *peaks = &table->peaks;
    return (Area){.map = table->map,
                  .row = row,
                  .value = isinf(peaks->source_value[row]) ? peaks->source_value[row]
                                                           : peaks->value[row],
                  .peak = peaks->position[row],
                  .voxels = peaks->voxels[row],
                  .volume_mm3 = table->voxel_mm3 * peaks->voxels[row],
                  .region = peaks->region[row]};
}

bool areas_selected(const Content *content, Area *area, Error *error) {
    *area = (Area){0};
    const ShownVolume *map = content_find(content, content->selected_map);
    AreaTable table;
    if (!map || map->made.area == 0) return true;
    if (!get_table(content, &table, error)) return false;
    *area = area_of(&table, map->made.area);
    return true;
}

bool areas_in_sight(Arena *arena, const Content *content, AreaList *areas, Error *error) {
    *areas = (AreaList){0};
    AreaTable table;
    if (!get_table(content, &table, error)) return false;
    const ShownVolume *map = table.map < 0 ? NULL : content_find(content, table.map);
    for (size_t row = 1; map && row < table.peaks.count; row++) {
        Area area = area_of(&table, (int)row);
        if (color_scale_shows(&map->scale, area.value) && !content_hides(content, area.peak))
            list_push(arena, areas, area);
    }
    return true;
}
