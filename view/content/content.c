#include "view/content/content.h"

#include <stdlib.h>
#include <string.h>

#include "common/file.h"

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

bool content_update_maps(Content *content, const Settings *settings, int series, bool is_on_white,
                         Error *error) {
    Plane midline = content->subject.midline;
    float sign = settings->hemisphere == HEMISPHERE_LEFT ? 1 : -1;
    content->has_hidden_side = settings->hemisphere != HEMISPHERE_BOTH;
    content->hidden_side = (Plane){vec3_scale(midline.normal, sign), midline.offset * sign};
    content->count = 0;
    content->series = series;
    content->selected_map = selected_map(settings);

    VolumePlace place = {&content->subject, settings, series, .is_on_white = is_on_white,
                         .last_serial = &content->last_serial};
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

const ShownVolume *content_selected(const Content *content) {
    return content->selected_map < 0 ? NULL : content_find(content, content->selected_map);
}

bool content_hides(const Content *content, Vec3 point) {
    return content->has_hidden_side && plane_distance(content->hidden_side, point) > 0;
}

bool content_shows_area(const Content *content, const ShownVolume *map, size_t area) {
    const Peaks *areas = &map->rule.areas;
    return areas->voxels[area] && color_scale_shows(&map->scale, areas->value[area]) &&
           !content_hides(content, areas->position[area]);
}

/* That of the selected area, or else of the first that shows, so a positive one leads. Without a
 * threshold, the strongest of either sign does. */
static bool peak_of_map(const Content *content, const ShownVolume *map, Vec3 *peak) {
    const Peaks *areas = &map->rule.areas;
    bool takes_either_sign = !map->scale.has_threshold && !map->made.area;
    size_t found = 0;
    for (size_t row = map->made.area ? (size_t)map->made.area : 1;
         row < areas->count && (!found || takes_either_sign); row++)
        if (content_shows_area(content, map, row) &&
            (!found || fabsf(areas->value[row]) > fabsf(areas->value[found])))
            found = row;
    if (found) *peak = areas->position[found];
    return found;
}

static bool peak_of_series(const ShownVolume *shown, Vec3 *peak) {
    *peak = shown->series.peak;
    return map_info_peak(&shown->info) >= shown->scale.rising.from;
}

bool content_strongest_peak(const Content *content, Vec3 *peak) {
    const ShownVolume *selected = content_selected(content);
    if (selected && peak_of_map(content, selected, peak)) return true;
    for (size_t n = 0; n < content->count; n++) {
        const ShownVolume *map = content->maps[n];
        if (map->id == VOLUME_SERIES ? peak_of_series(map, peak) : peak_of_map(content, map, peak))
            return true;
    }
    return false;
}

bool content_is_on_cortex(const Content *content, Vec3 point) {
    for (size_t n = 0; n < content->count; n++) {
        const MapSites *map = &content->maps[n]->sites.baked;
        uint32_t site;
        if (!shown_volume_is_on_sites(content->maps[n])) return false;
        if (!map_sites_at(map, point, &site)) continue;
        if (map->sites.kind == SITES_REGIONS ? content->subject.regions.kind[site] != REGION_CORTEX
                                             : sites_side(&map->sites, site) == SIDE_COUNT)
            return false;
    }
    return true;
}

/* ---- Areas ---- */

static Area area_of(const ShownVolume *map, int row) {
    const MapRule *rule = &map->rule;
    const Peaks *peaks = &rule->areas;
    float area_mm2 = peaks->area_mm2 ? peaks->area_mm2[row] : 0;
    bool is_voxels = map->info.site_kind != SITES_REGIONS && area_mm2 == 0;
    ActiveCluster cluster = rule->has_clusters ? rule->clusters.list.items[rule->area_clusters[row]]
                                               : (ActiveCluster){0};
    return (Area){.map = map->id,
                  .row = row,
                  .value = isinf(peaks->source_value[row]) ? peaks->source_value[row]
                                                           : peaks->value[row],
                  .peak = peaks->position[row],
                  .voxels = peaks->voxels[row],
                  .cluster_voxels = cluster.voxel_count,
                  .volume_mm3 = is_voxels ? map->voxel_mm3 * (float)peaks->voxels[row] : 0,
                  .region = peaks->region[row],
                  .area_mm2 = area_mm2,
                  .cluster_mm2 = cluster.area_mm2};
}

Area areas_selected(const Content *content) {
    const ShownVolume *map = content_selected(content);
    return map && map->made.area ? area_of(map, map->made.area) : (Area){0};
}

static int compare_areas(const void *a, const void *b) {
    const Area *first = a, *second = b;
    if ((first->value < 0) != (second->value < 0)) return first->value < 0 ? 1 : -1;
    if (first->value != second->value) return fabsf(first->value) < fabsf(second->value) ? 1 : -1;
    return first->row - second->row;
}

AreaList areas_in_sight(Arena *arena, const Content *content) {
    AreaList areas = {0};
    const ShownVolume *map = content_selected(content);
    for (size_t row = 1; map && row < map->rule.areas.count; row++)
        if (content_shows_area(content, map, row)) list_push(arena, &areas, area_of(map, (int)row));
    if (areas.count) qsort(areas.items, areas.count, sizeof *areas.items, compare_areas);
    return areas;
}

/* ---- The table ---- */

bool content_save_table(const Content *content, const char *path, Error *error) {
    SCRATCH(scratch);
    PeakTable *names;
    LIST(TableOfMap) tables = {0};
    if (!table_open(&scratch, content->subject.bundle, &names, error)) return false;
    for (size_t n = 0; n < content->count && content->maps[n]->id >= 0; n++) {
        const ShownVolume *map = content->maps[n];
        TableOfMap table = {(size_t)map->id};
        if (!map_rule_table(&scratch, &map->rule, names, (MapSigns)map->look.signs, &table, error))
            return false;
        if (map->look.signs != SIGNS_BOTH &&
            !map_info_counts(&map->info, map->look.signs == SIGNS_NEGATIVE ? -1 : 1))
            continue;
        if (map->look.signs != SIGNS_BOTH) table.info.signs = (MapSigns)map->look.signs;
        list_push(&scratch, &tables, table);
    }
    if (!content->count || content->maps[0]->id < 0)
        return fail(error, "%s: no map is shown, so there is no table; choose one with --map",
                    path);
    TableFormat format = text_ends_with(path, ".html")  ? TABLE_HTML
                         : text_ends_with(path, ".tex") ? TABLE_LATEX
                                                        : TABLE_TSV;
    const char *text =
        table_text(&scratch, names, format, tables.items, tables.count, MAP_SIGNS_BOTH);
    return file_write(path, text, strlen(text), error);
}
