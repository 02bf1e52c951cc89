#include "formats/table/table.h"

#include "common/text_file.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/subject.h"

typedef struct {
    Atlas atlas;
    bool *is_region;  /* all rows but 0 */
    bool is_subjects; /* its rows are those of /regions */
} AtlasColumn;

struct PeakTable {
    Bundle *bundle;
    Regions regions;
    AtlasColumn *atlases;
    size_t atlas_count;
    MniSpace mni;
    bool has_vertices;  /* some map is on vertices */
    bool has_neighbors; /* some map has its own rule for which voxels touch */
    bool has_results; /* false if every map is of the first release, whose table stays as it was */
};

static void append_text_cell(TextBuilder *out, const char *text) {
    text_append(out, "\t");
    text_append_cell(out, text);
}

static bool get_atlases(Arena *arena, Bundle *bundle, PeakTable *table, Error *error) {
    table->atlas_count = bundle_count(bundle, "/atlases");
    table->atlases = arena_array(arena, AtlasColumn, table->atlas_count);
    for (size_t index = 0; index < table->atlas_count; index++) {
        AtlasColumn *column = &table->atlases[index];
        if (!atlas_get(bundle, index, &column->atlas, error)) return false;
        column->is_subjects = !bundle_has(bundle, "/atlases/%zu/labels", index);
        column->is_region = arena_array(arena, bool, column->atlas.regions.count);
        for (size_t row = 1; row < column->atlas.regions.count; row++)
            column->is_region[row] = true;
    }
    return true;
}

/* `own` is the peak's row of /regions. */
static uint16_t atlas_region(const PeakTable *table, size_t index, uint16_t own, Vec3 point) {
    const AtlasColumn *column = &table->atlases[index];
    if (column->is_subjects && table->has_results) return own;
    return label_near(&column->atlas.labels, column->is_region, point);
}

/* Where the subject's own labels have no name for a place, the first atlas that has one stands in.
 */
void table_name_region(Arena *arena, const PeakTable *table, TableRow *named) {
    const Regions *regions = &table->regions;
    uint16_t row = named->subject_region;
    for (size_t index = 0; row == 0 && index < table->atlas_count; index++) {
        row = atlas_region(table, index, 0, named->world);
        regions = &table->atlases[index].atlas.regions;
    }
    named->region = row ? array_text(&regions->name, row) : "";
    named->region_title = row ? regions_full_title(arena, regions, row) : "";
}

bool table_open(Arena *arena, Bundle *bundle, PeakTable **opened, Error *error) {
    PeakTable *table = *opened = arena_new(arena, PeakTable);
    size_t count = maps_count(bundle);
    table->bundle = bundle;
    for (size_t map = 0; map < count; map++)
        table->has_neighbors |= bundle_has(bundle, "/maps/%zu/neighbors", map);
    for (size_t map = 0; map < count; map++) {
        MapInfo info;
        if (!maps_get_info(bundle, map, &info, error)) return false;
        table->has_vertices |= info.site_kind == SITES_VERTICES;
    }
    table->has_results = count == 0 || bundle_has(bundle, "/maps/%zu/kind", count - 1);
    return regions_get(bundle, &table->regions, error) &&
           subject_get_mni(bundle, &table->mni, error) && get_atlases(arena, bundle, table, error);
}

void table_add_row(Arena *arena, const PeakTable *table, TableOfMap *map, TableRow row) {
    row.mni = map->is_in_mni ? row.position : mni_of_world(&table->mni, row.world);
    table_name_region(arena, table, &row);
    list_push(arena, &map->rows, row);
}

bool table_get_heading(const PeakTable *table, TableOfMap *map, Error *error) {
    double is_in_mni = 0;
    if (bundle_has(table->bundle, "/maps/%zu/is_in_mni", map->number) &&
        !bundle_get_number(table->bundle, &is_in_mni, error, "/maps/%zu/is_in_mni", map->number))
        return false;
    map->is_in_mni = is_in_mni != 0;
    map->neighbors = NAN;
    if (bundle_has(table->bundle, "/maps/%zu/neighbors", map->number) &&
        !bundle_get_number(table->bundle, &map->neighbors, error, "/maps/%zu/neighbors",
                           map->number))
        return false;
    Array left = {0};
    if (table->has_vertices && bundle_has(table->bundle, "/cortex/lh/region") &&
        !bundle_get_shape(table->bundle, &left, error, "/cortex/lh/region"))
        return false;
    map->left_vertices = (uint32_t)left.rows;
    return maps_get_info(table->bundle, map->number, &map->info, error) &&
           results_get_footer(table->bundle, map->number, &map->footer, error);
}

bool table_get_map(Arena *arena, const PeakTable *table, MapSigns signs, TableOfMap *map,
                   Error *error) {
    Bundle *bundle = table->bundle;
    size_t number = map->number;
    Peaks list;
    PeakResults results;
    Array cluster, source, site = {0};
    if (!table_get_heading(table, map, error) || !maps_get_peaks(bundle, number, &list, error) ||
        !bundle_get(bundle, &cluster, error, "/maps/%zu/peaks/cluster", number) ||
        !bundle_get(bundle, &source, error, "/maps/%zu/peaks/source_position", number) ||
        !results_get_peaks(bundle, number, &results, error) ||
        (list.area_mm2 && !bundle_get(bundle, &site, error, "/maps/%zu/peaks/site", number)))
        return false;
    for (size_t n = 0; n < list.count; n++) {
        if (!map_info_counts(&(MapInfo){.signs = signs}, list.value[n])) continue;
        TableRow row = {((const uint32_t *)cluster.data)[n],
                        list.voxels[n],
                        list.value[n],
                        list.source_value[n],
                        ((const Vec3 *)source.data)[n],
                        list.position[n]};
        row.subject_region = list.region[n];
        if (site.data) {
            row.area_mm2 = list.area_mm2[n];
            row.site = ((const uint32_t *)site.data)[n];
        }
        for (Result result = 0; result < RESULT_COUNT; result++)
            row.results[result] = results.of[result] ? results.of[result][n] : NAN;
        table_add_row(arena, table, map, row);
    }
    return true;
}

/* ---- With tabs ---- */

/* To a hundredth, and never "-0". */
static double rounded_mm(float position) {
    return round(position * 100.0) / 100 + 0.0;
}

/* What is not known is an empty cell. */
static void append_number_cell(TextBuilder *out, double number) {
    text_append(out, "\t");
    if (!isnan(number)) text_append(out, "%.10g", number);
}

static void append_header(TextBuilder *out, const PeakTable *table) {
    text_append(out, "map\tcluster\tvoxels\tvalue\tx\ty\tz\tregion\tregion_title\tcontrast"
                     "\tthreshold");
    for (size_t index = 0; index < table->atlas_count; index++)
        text_append(out, "\tatlas_%zu", index);
    for (Result result = 0; table->has_results && result < RESULT_COUNT; result++)
        text_append(out, "\t%s", result_name(result));
    text_append(out, "%s%s%s\n", table->has_results ? "\tmni_x\tmni_y\tmni_z" : "",
                table->has_vertices ? "\tarea_mm2\themisphere\tvertex" : "",
                table->has_neighbors ? "\tneighbours" : "");
}

static void append_row(TextBuilder *out, const PeakTable *table, const TableOfMap *map,
                       const TableRow *row) {
    int digits =
        map->footer.exists ? 9 : 7; /* nine tell any two floats apart, as SPM's values are */
    text_append(out, "%zu\t%u\t%u\t%.*g\t%g\t%g\t%g", map->number, row->cluster, row->voxels,
                digits, row->value, rounded_mm(row->position.x), rounded_mm(row->position.y),
                rounded_mm(row->position.z));
    append_text_cell(out, row->region);
    append_text_cell(out, row->region_title);
    append_text_cell(out, map->info.title);
    float threshold = cutoffs_for(map_info_cutoffs(&map->info), row->level);
    text_append(out, "\t%.7g", map_info_value(&map->info, threshold));
    for (size_t index = 0; index < table->atlas_count; index++) {
        const AtlasColumn *column = &table->atlases[index];
        uint16_t region = atlas_region(table, index, row->subject_region, row->world);
        append_text_cell(out, region ? array_text(&column->atlas.regions.name, region) : "");
    }
    if (table->has_results) {
        for (Result result = 0; result < RESULT_COUNT; result++)
            append_number_cell(out, row->results[result]);
        append_number_cell(out, rounded_mm(row->mni.x));
        append_number_cell(out, rounded_mm(row->mni.y));
        append_number_cell(out, rounded_mm(row->mni.z));
    }
    bool is_left = row->site < map->left_vertices;
    if (row->area_mm2 > 0)
        text_append(out, "\t%.2f\t%s\t%u", row->area_mm2,
                    side_name(is_left ? SIDE_LEFT : SIDE_RIGHT),
                    row->site - (is_left ? 0 : map->left_vertices));
    else if (table->has_vertices)
        text_append(out, "\t\t\t");
    if (table->has_neighbors) append_number_cell(out, map->neighbors);
    text_append(out, "\n");
}

const char *table_text(Arena *arena, const PeakTable *table, TableFormat format,
                       const TableOfMap *maps, size_t count, MapSigns signs) {
    TextBuilder out = {.arena = arena};
    if (format != TABLE_TSV) {
        table_for_paper(&out, format, maps, count, signs);
        return out.text;
    }
    append_header(&out, table);
    for (const TableOfMap *map = maps; map < maps + count; map++)
        for (size_t row = 0; row < map->rows.count; row++)
            append_row(&out, table, map, &map->rows.items[row]);
    return out.text;
}
