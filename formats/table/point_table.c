#include "formats/table/point_table.h"

#include "common/text_file.h"
#include "formats/bundle/points.h"
#include "formats/table/table.h"

/* That of the voxel around each point. */
static bool sample_volume(Bundle *bundle, size_t map, const MapInfo *info, const PointSet *set,
                          float *values, Error *error) {
    Volume volume;
    if (!maps_get_values(bundle, map, &volume, error)) return false;
    Affine voxel_from_world = affine_inverse(volume.grid.world_from_voxel);
    for (size_t i = 0, voxel; i < set->count; i++) {
        Vec3 place = affine_point(&voxel_from_world, warp_unbend(&info->warp, set->positions[i]));
        values[i] = grid_nearest(&volume.grid, place, &voxel) ? volume.values[voxel] : NAN;
    }
    return true;
}

/* That of the nearest vertex for a point near the cortex, since a contact seldom lies within it. */
static bool sample_sites(Bundle *bundle, size_t map, const PointSet *set, float *values,
                         Error *error) {
    SCRATCH(scratch);
    MapSites sites;
    const float *of_site;
    if (!map_sites_get(bundle, text_format(&scratch, "/maps/%zu", map), &sites, error) ||
        !maps_get_site_values(bundle, map, &of_site, error))
        return false;
    const uint32_t *counts = sites.sites.vertex_count;
    for (size_t i = 0; i < set->count; i++) {
        uint32_t site = 0;
        bool is_near = set->side[i] < SIDE_COUNT && set->vertex[i] < counts[set->side[i]];
        if (is_near)
            site = map_sites_of_vertex(&sites, set->vertex[i] + set->side[i] * counts[SIDE_LEFT]);
        values[i] = is_near || map_sites_at(&sites, set->positions[i], &site) ? of_site[site] : NAN;
    }
    return true;
}

static bool sample_map(Arena *arena, Bundle *bundle, size_t map, const PointSet *set,
                       PointValues *column, Error *error) {
    MapInfo info;
    float *values = arena_array(arena, float, set->count);
    *column = (PointValues){text_format(arena, "map_%zu", map), values};
    return maps_get_info(bundle, map, &info, error) &&
           (info.site_kind ? sample_sites(bundle, map, set, values, error)
                           : sample_volume(bundle, map, &info, set, values, error));
}

static void append_place(TextBuilder *out, Vec3 place) {
    for (int axis = 0; axis < 3; axis++) {
        text_append(out, "\t");
        if (!isnan(place.raw[axis]))
            text_append(out, "%g", round(place.raw[axis] * 1e3) / 1e3 + 0.0);
    }
}

static void append_value(TextBuilder *out, const PointValues *column, size_t point) {
    const char *word = points_category(column, point);
    text_append(out, "\t");
    if (word)
        text_append_cell(out, word);
    else if (!isnan(column->values[point]))
        text_append(out, "%.7g", column->values[point]);
}

bool point_table_text(Arena *arena, Bundle *bundle, size_t number, const char **text,
                      Error *error) {
    PointSet set;
    PeakTable *names;
    LIST(PointValues) columns = {0};
    if (!points_get(arena, bundle, number, &set, error) ||
        !table_open(arena, bundle, &names, error))
        return false;
    for (size_t map = 0; map < maps_count(bundle); map++) {
        list_push(arena, &columns, (PointValues){0});
        if (!sample_map(arena, bundle, map, &set, &columns.items[map], error)) return false;
    }
    TextBuilder out = {.arena = arena};
    text_append(&out, "name\tx\ty\tz\tregion\tregion_title\tmni_x\tmni_y\tmni_z");
    for (size_t i = 0; i < set.columns.count; i++) list_push(arena, &columns, set.columns.items[i]);
    for (size_t i = 0; i < columns.count; i++) {
        SCRATCH(scratch);
        bool is_taken = texts_contain(text_split(&scratch, out.text, "\t"), columns.items[i].name);
        text_append(&out, "\t%s", is_taken ? "given_" : "");
        text_append_cell(&out, columns.items[i].name);
    }
    for (size_t point = 0; point < set.count; point++) {
        SCRATCH(scratch);
        TableRow row = {.world = set.positions[point], .subject_region = set.region[point]};
        table_name_region(&scratch, names, &row);
        text_append(&out, "\n");
        text_append_cell(&out, points_name(&scratch, &set, point));
        append_place(&out, row.world);
        text_append(&out, "\t");
        text_append_cell(&out, row.region);
        text_append(&out, "\t");
        text_append_cell(&out, row.region_title);
        append_place(&out, set.mni[point]);
        for (size_t i = 0; i < columns.count; i++) append_value(&out, &columns.items[i], point);
    }
    text_append(&out, "\n");
    *text = out.text;
    return true;
}
