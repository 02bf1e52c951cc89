/* sulcus-bake table: SPM's table of clusters and peaks, with the regions that they lie in. */
#include <errno.h>
#include <string.h>

#include "bake/commands/commands.h"
#include "formats/bundle/points.h"
#include "formats/table/point_table.h"
#include "formats/table/table.h"

enum { ALL_MAPS = -1, NO_POINTS = -1 };

typedef struct {
    int map;
    int signs; /* a MapSigns */
    int format;
    int points;
} TableOptions;

static const Option rows[] = {
    {"map", &option_integer, offsetof(TableOptions, map), NULL, "Only this map, counted from 0",
     "Table", .low = 0, .high = 1e6f},
    {"signs", &option_choice, offsetof(TableOptions, signs), "both",
     "Only the clusters of this sign", "Table", "both|positive|negative"},
    {"format", &option_choice, offsetof(TableOptions, format), "tsv",
     "Tabs between the columns, or rounded for a paper", "Table", "tsv|html|latex"},
    {"points", &option_integer, offsetof(TableOptions, points), NULL,
     "In place of the peaks: this set of points, with their regions and every map's value", "Table",
     .low = 0, .high = 1e6f},
};
static const OptionTable table = {rows, COUNT_OF(rows)};

/* ---- The command ---- */

static bool print(const char *text, Error *error) {
    return (fputs(text, stdout) != EOF && fflush(stdout) != EOF) ||
           fail(error, "standard output: %s; send the table elsewhere", strerror(errno));
}

static bool print_points(Arena *arena, Bundle *bundle, const char *path,
                         const TableOptions *options, Error *error) {
    const char *text;
    if (options->format != TABLE_TSV || options->map != ALL_MAPS ||
        options->signs != MAP_SIGNS_BOTH)
        return fail_usage(
            error,
            "--points prints every map's value, with tabs; leave out --map, --signs and --format");
    if ((size_t)options->points >= points_count(bundle))
        return fail(error, "%s: has no set of points %d; it holds %zu, counted from 0", path,
                    options->points, points_count(bundle));
    return point_table_text(arena, bundle, (size_t)options->points, &text, error) &&
           print(text, error);
}

static bool run(Arena *arena, TextList words, Error *error) {
    TableOptions options = {ALL_MAPS, .points = NO_POINTS};
    const char *path;
    Bundle *bundle;
    PeakTable *peaks;
    if (!command_parse_bundle(arena, (OptionTarget){table, &options}, words, &path, error) ||
        !bundle_open(arena, path, &bundle, error) || !table_open(arena, bundle, &peaks, error))
        return false;
    if (options.points != NO_POINTS) return print_points(arena, bundle, path, &options, error);
    size_t count = maps_count(bundle);
    if (options.map != ALL_MAPS && (size_t)options.map >= count)
        return fail(error, "%s: has no map %d; it holds %zu, counted from 0", path, options.map,
                    count);

    LIST(TableOfMap) maps = {0};
    for (size_t number = 0; number < count; number++) {
        TableOfMap map = {number};
        if (options.map != ALL_MAPS && number != (size_t)options.map) continue;
        if (!table_get_map(arena, peaks, options.signs, &map, error)) return false;
        list_push(arena, &maps, map);
    }
    return print(table_text(arena, peaks, options.format, maps.items, maps.count, options.signs),
                 error);
}

const Command table_command = {
    .name = "table",
    .usage = "BUNDLE [--map N] [--signs SIGN] [--format tsv|html|latex] [--points N]",
    .summary = "Print the clusters and peaks of a bundle's maps, for a spreadsheet or a paper",
    .tables = {&table},
    .run = run,
};
