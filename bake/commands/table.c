/* sulcus-bake table: SPM's table of clusters and peaks, with the regions that they lie in. */
#include <errno.h>
#include <string.h>

#include "bake/commands/commands.h"
#include "bake/commands/table_paper.h"
#include "bake/stages/maps/map_anatomy.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/subject.h"
#include "formats/spreadsheet.h"

enum { ALL_MAPS = -1 };
enum { FORMAT_TSV, FORMAT_HTML, FORMAT_LATEX };

typedef struct {
    int map;
    int signs; /* a MapSigns */
    int format;
} TableOptions;

static const Option rows[] = {
    {"map", &option_integer, offsetof(TableOptions, map), NULL, "Only this map, counted from 0",
     "Table", .low = 0, .high = 1e6f},
    {"signs", &option_choice, offsetof(TableOptions, signs), "both",
     "Only the clusters of this sign", "Table", "both|positive|negative"},
    {"format", &option_choice, offsetof(TableOptions, format), "tsv",
     "Tabs between the columns, or rounded for a paper", "Table", "tsv|html|latex"},
};
static const OptionTable table = {rows, COUNT_OF(rows)};

typedef struct {
    Atlas atlas;
    bool *is_region;  /* all rows but 0 */
    bool is_subjects; /* its rows are those of /regions */
} AtlasColumn;

typedef struct {
    Regions regions;
    AtlasColumn *atlases;
    size_t atlas_count;
    const Affine *mni_from_world; /* or NULL */
    bool has_results; /* false if every map is of the first release, whose table stays as it was */
    TextBuilder out;
} Table;

static void append_text_cell(TextBuilder *out, const char *text) {
    text_append(out, "\t");
    spreadsheet_append_cell(out, text);
}

static bool get_atlases(Arena *arena, Bundle *bundle, Table *peaks, Error *error) {
    peaks->atlas_count = bundle_count(bundle, "/atlases");
    peaks->atlases = arena_array(arena, AtlasColumn, peaks->atlas_count);
    for (size_t index = 0; index < peaks->atlas_count; index++) {
        AtlasColumn *column = &peaks->atlases[index];
        if (!atlas_get(bundle, index, &column->atlas, error)) return false;
        column->is_subjects = !bundle_has(bundle, "/atlases/%zu/labels", index);
        column->is_region = arena_array(arena, bool, column->atlas.regions.count);
        for (size_t row = 1; row < column->atlas.regions.count; row++)
            column->is_region[row] = true;
    }
    return true;
}

/* `own` is the peak's row of /regions. */
static uint16_t atlas_region(const Table *peaks, size_t index, uint16_t own, Vec3 point) {
    const AtlasColumn *column = &peaks->atlases[index];
    if (column->is_subjects && peaks->has_results) return own;
    return label_near(&column->atlas.labels, column->is_region, point);
}

/* Where the subject's own labels have no name for a place, the first atlas that has one stands in.
 */
static void name_region(Arena *arena, const Table *peaks, uint16_t row, TableRow *named) {
    const Regions *regions = &peaks->regions;
    named->subject_region = row;
    for (size_t index = 0; row == 0 && index < peaks->atlas_count; index++) {
        row = atlas_region(peaks, index, 0, named->world);
        regions = &peaks->atlases[index].atlas.regions;
    }
    named->region = row ? array_text(&regions->name, row) : "";
    named->region_title = row ? regions_full_title(arena, regions, row) : "";
}

static bool get_map(Bundle *bundle, const Table *peaks, MapSigns signs, TableOfMap *map,
                    Error *error) {
    Arena *arena = peaks->out.arena;
    size_t number = map->number;
    Peaks list;
    PeakResults results;
    Array cluster, source;
    double is_in_mni = 0;
    if (!maps_get_info(bundle, number, &map->info, error) ||
        !maps_get_peaks(bundle, number, &list, error) ||
        !bundle_get(bundle, &cluster, error, "/maps/%zu/peaks/cluster", number) ||
        !bundle_get(bundle, &source, error, "/maps/%zu/peaks/source_position", number) ||
        !results_get_peaks(bundle, number, &results, error) ||
        !results_get_footer(bundle, number, &map->footer, error) ||
        (bundle_has(bundle, "/maps/%zu/is_in_mni", number) &&
         !bundle_get_number(bundle, &is_in_mni, error, "/maps/%zu/is_in_mni", number)))
        return false;
    map->is_in_mni = is_in_mni != 0;
    for (size_t n = 0; n < list.count; n++) {
        if (!map_info_counts(&(MapInfo){.signs = signs}, list.value[n])) continue;
        TableRow row = {((const uint32_t *)cluster.data)[n],
                        list.voxels[n],
                        list.value[n],
                        list.source_value[n],
                        ((const Vec3 *)source.data)[n],
                        list.position[n]};
        row.mni = map->is_in_mni          ? row.position
                  : peaks->mni_from_world ? affine_point(peaks->mni_from_world, row.world)
                                          : vec3_of(NAN, NAN, NAN);
        for (Result result = 0; result < RESULT_COUNT; result++)
            row.results[result] = results.of[result] ? results.of[result][n] : NAN;
        name_region(arena, peaks, list.region[n], &row);
        list_push(arena, &map->rows, row);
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

static void append_header(Table *peaks) {
    text_append(&peaks->out, "map\tcluster\tvoxels\tvalue\tx\ty\tz\tregion\tregion_title\tcontrast"
                             "\tthreshold");
    for (size_t index = 0; index < peaks->atlas_count; index++)
        text_append(&peaks->out, "\tatlas_%zu", index);
    for (Result result = 0; peaks->has_results && result < RESULT_COUNT; result++)
        text_append(&peaks->out, "\t%s", result_name(result));
    text_append(&peaks->out, "%s\n", peaks->has_results ? "\tmni_x\tmni_y\tmni_z" : "");
}

static void append_row(Table *peaks, const TableOfMap *map, const TableRow *row) {
    TextBuilder *out = &peaks->out;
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
    for (size_t index = 0; index < peaks->atlas_count; index++) {
        const AtlasColumn *column = &peaks->atlases[index];
        uint16_t region = atlas_region(peaks, index, row->subject_region, row->world);
        append_text_cell(out, region ? array_text(&column->atlas.regions.name, region) : "");
    }
    if (peaks->has_results) {
        for (Result result = 0; result < RESULT_COUNT; result++)
            append_number_cell(out, row->results[result]);
        append_number_cell(out, rounded_mm(row->mni.x));
        append_number_cell(out, rounded_mm(row->mni.y));
        append_number_cell(out, rounded_mm(row->mni.z));
    }
    text_append(out, "\n");
}

/* ---- The command ---- */

static bool run(Arena *arena, TextList words, Error *error) {
    TableOptions options = {ALL_MAPS};
    const char *path;
    Bundle *bundle;
    Table peaks = {.out = {.arena = arena}};
    if (!command_parse_bundle(arena, (OptionTarget){table, &options}, words, &path, error) ||
        !bundle_open(arena, path, &bundle, error) || !regions_get(bundle, &peaks.regions, error) ||
        !subject_get_mni(bundle, &peaks.mni_from_world, error) ||
        !get_atlases(arena, bundle, &peaks, error))
        return false;
    size_t count = maps_count(bundle);
    if (options.map != ALL_MAPS && (size_t)options.map >= count)
        return fail(error, "%s: has no map %d; it holds %zu, counted from 0", path, options.map,
                    count);

    peaks.has_results = count == 0 || bundle_has(bundle, "/maps/%zu/kind", count - 1);
    LIST(TableOfMap) maps = {0};
    for (size_t number = 0; number < count; number++) {
        TableOfMap map = {number};
        if (options.map != ALL_MAPS && number != (size_t)options.map) continue;
        if (!get_map(bundle, &peaks, options.signs, &map, error)) return false;
        list_push(arena, &maps, map);
    }
    if (options.format == FORMAT_TSV) {
        append_header(&peaks);
        for (size_t n = 0; n < maps.count; n++)
            for (size_t row = 0; row < maps.items[n].rows.count; row++)
                append_row(&peaks, &maps.items[n], &maps.items[n].rows.items[row]);
    } else {
        table_for_paper(&peaks.out, options.format == FORMAT_HTML ? &paper_html : &paper_latex,
                        maps.items, maps.count, options.signs);
    }
    if (fputs(peaks.out.text, stdout) == EOF || fflush(stdout) == EOF)
        return fail(error, "standard output: %s; send the table elsewhere", strerror(errno));
    return true;
}

const Command table_command = {
    .name = "table",
    .usage = "BUNDLE [--map N] [--signs SIGN] [--format tsv|html|latex]",
    .summary = "Print the clusters and peaks of a bundle's maps, for a spreadsheet or a paper",
    .tables = {&table},
    .run = run,
};
