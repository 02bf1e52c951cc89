/* sulcus-bake table: SPM's table of clusters and peaks, with the regions that they lie in. */
#include <errno.h>
#include <string.h>

#include "bake/commands/commands.h"
#include "bake/stages/maps/map_anatomy.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/maps.h"
#include "formats/spreadsheet.h"

enum { ALL_MAPS = -1 };

typedef struct {
    int map;
} TableOptions;

static const Option rows[] = {
    {"map", &option_integer, offsetof(TableOptions, map), NULL, "Only this map, counted from 0",
     "Table", .low = 0, .high = 1e6f},
};
static const OptionTable table = {rows, COUNT_OF(rows)};

typedef struct {
    Atlas atlas;
    bool *is_region; /* all rows but 0 */
} AtlasColumn;

typedef struct {
    Regions regions;
    AtlasColumn *atlases;
    size_t atlas_count;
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
        column->is_region = arena_array(arena, bool, column->atlas.regions.count);
        for (size_t row = 1; row < column->atlas.regions.count; row++)
            column->is_region[row] = true;
    }
    return true;
}

static uint16_t atlas_region(const AtlasColumn *column, Vec3 point) {
    return label_near(&column->atlas.labels, column->is_region, point);
}

/* Where the subject's own labels have no name for a place, the first atlas that has one stands in.
 */
static void append_region(Table *peaks, uint16_t row, Vec3 point) {
    SCRATCH(scratch);
    const Regions *regions = &peaks->regions;
    for (size_t index = 0; row == 0 && index < peaks->atlas_count; index++) {
        row = atlas_region(&peaks->atlases[index], point);
        regions = &peaks->atlases[index].atlas.regions;
    }
    append_text_cell(&peaks->out, row ? array_text(&regions->name, row) : "");
    append_text_cell(&peaks->out, row ? regions_full_title(&scratch, regions, row) : "");
}

/* To a hundredth, and never "-0". */
static double rounded_mm(float position) {
    return round(position * 100.0) / 100 + 0.0;
}

static bool append_map(Bundle *bundle, size_t map, Table *peaks, Error *error) {
    MapInfo info;
    Peaks list;
    Array cluster, source;
    if (!maps_get_info(bundle, map, &info, error) || !maps_get_peaks(bundle, map, &list, error) ||
        !bundle_get(bundle, &cluster, error, "/maps/%zu/peaks/cluster", map) ||
        !bundle_get(bundle, &source, error, "/maps/%zu/peaks/source_position", map))
        return false;
    for (size_t row = 0; row < list.count; row++) {
        Vec3 at = ((const Vec3 *)source.data)[row];
        text_append(&peaks->out, "%zu\t%u\t%u\t%.7g\t%g\t%g\t%g", map,
                    ((const uint32_t *)cluster.data)[row], list.voxels[row], list.source_value[row],
                    rounded_mm(at.x), rounded_mm(at.y), rounded_mm(at.z));
        append_region(peaks, list.region[row], list.position[row]);
        append_text_cell(&peaks->out, info.title);
        float threshold = cutoffs_for(map_info_cutoffs(&info), list.value[row]);
        text_append(&peaks->out, "\t%.7g", map_info_value(&info, threshold));
        for (size_t index = 0; index < peaks->atlas_count; index++) {
            const AtlasColumn *column = &peaks->atlases[index];
            uint16_t region = atlas_region(column, list.position[row]);
            append_text_cell(&peaks->out,
                             region ? array_text(&column->atlas.regions.name, region) : "");
        }
        text_append(&peaks->out, "\n");
    }
    return true;
}

static bool run(Arena *arena, TextList words, Error *error) {
    TableOptions options = {ALL_MAPS};
    const char *path;
    Bundle *bundle;
    Table peaks = {.out = {.arena = arena}};
    if (!command_parse_bundle(arena, (OptionTarget){table, &options}, words, &path, error) ||
        !bundle_open(arena, path, &bundle, error) || !regions_get(bundle, &peaks.regions, error) ||
        !get_atlases(arena, bundle, &peaks, error))
        return false;
    size_t count = maps_count(bundle);
    if (options.map != ALL_MAPS && (size_t)options.map >= count)
        return fail(error, "%s: has no map %d; it holds %zu, counted from 0", path, options.map,
                    count);

    text_append(&peaks.out, "map\tcluster\tvoxels\tvalue\tx\ty\tz\tregion\tregion_title\tcontrast"
                            "\tthreshold");
    for (size_t index = 0; index < peaks.atlas_count; index++)
        text_append(&peaks.out, "\tatlas_%zu", index);
    text_append(&peaks.out, "\n");
    for (size_t map = 0; map < count; map++)
        if ((options.map == ALL_MAPS || map == (size_t)options.map) &&
            !append_map(bundle, map, &peaks, error))
            return false;
    if (fputs(peaks.out.text, stdout) == EOF || fflush(stdout) == EOF)
        return fail(error, "standard output: %s; send the table elsewhere", strerror(errno));
    return true;
}

const Command table_command = {
    .name = "table",
    .usage = "BUNDLE [--map N]",
    .summary = "Print the clusters and peaks of a bundle's maps, with tabs between the columns",
    .tables = {&table},
    .run = run,
};
