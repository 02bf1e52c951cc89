#include "formats/points/point_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/options.h"
#include "formats/bids.h"
#include "formats/cells.h"
#include "formats/json.h"
#include "formats/limits.h"

enum { NO_COLUMN = -1, HEADER_SEARCH_ROWS = 100, MOST_MODULES = 20, LONGEST_TEXT = 200 };

typedef struct {
    const char *path;
    TextList headings;
    LIST(SheetRow) rows;
    int axis[3], name;
    bool groups_thousands;
} Table;

static const char *cell_of(const SheetRow *row, int column) {
    return column >= 0 && (size_t)column < row->cells.count ? row->cells.items[column] : "";
}

/* ---- Headings ---- */

/* "MNI x (mm)" is axis 0 of "mni mm". */
typedef struct {
    int axis;
    const char *rest;
} Heading;

static Heading heading_of(Arena *arena, const char *text) {
    char *lower = text_format(arena, "%s", text);
    for (char *c = lower; *c; c++) *c = (char)tolower((unsigned char)*c);
    TextList words = text_split(arena, lower, " _.-()[]{},:/"), others = {0};
    int axis = NO_COLUMN;
    for (size_t i = 0; i < words.count; i++) {
        int own = option_choice_index("x|y|z|r|a|s|mnix|mniy|mniz|xmni|ymni|zmni", words.items[i]);
        if (own >= 0 && axis < 0) axis = own % 3;
        if (own < 0 || own >= 6) list_push(arena, &others, own < 0 ? words.items[i] : "mni");
    }
    return (Heading){axis, texts_join(arena, others, " ")};
}

/* Three that stand side by side come first, since a paper's Z may be a statistic. */
static bool find_axes(TextList cells, int axis[3]) {
    SCRATCH(scratch);
    int count = (int)cells.count;
    Heading *headings = arena_array(&scratch, Heading, cells.count);
    for (int i = 0; i < count; i++) headings[i] = heading_of(&scratch, cells.items[i]);
    for (int i = 0; i + 2 < count; i++) {
        for (int k = 0; k < 3; k++) axis[k] = i + k;
        if (headings[i].axis == 0 && headings[i + 1].axis == 1 && headings[i + 2].axis == 2)
            return true;
    }
    for (axis[0] = 0; axis[0] < count; axis[0]++) {
        if (headings[axis[0]].axis != 0) continue;
        int found[3] = {0};
        for (int i = 0; i < count; i++) {
            if (headings[i].axis < 1 || !text_equal(headings[i].rest, headings[axis[0]].rest))
                continue;
            axis[headings[i].axis] = i;
            found[headings[i].axis]++;
        }
        if (found[1] == 1 && found[2] == 1) return true;
    }
    return false;
}

/* BIDS's optodes that were not measured have n/a for x, y and z, and template_x and so on beside.
 */
static void pass_over_empty_axes(Table *table, size_t header) {
    SCRATCH(scratch);
    for (size_t row = header + 1; row < table->rows.count; row++)
        if (!cell_is_missing(cell_of(&table->rows.items[row], table->axis[0]))) return;
    TextList others = table->rows.items[header].cells;
    others.items = arena_copy(&scratch, others.items, others.count, sizeof *others.items);
    others.items[table->axis[0]] = "";
    int axis[3];
    if (find_axes(others, axis)) memcpy(table->axis, axis, sizeof axis);
}

static int find_names(TextList headings) {
    static const char words[] = "name|label|electrode|contact|channel|node|roi|region|area";
    int best = NO_COLUMN;
    unsigned best_rank = (unsigned)-1;
    for (size_t i = 0; i < headings.count; i++) {
        unsigned rank = (unsigned)option_choice_index(words, headings.items[i]);
        if (rank < best_rank) best_rank = rank, best = (int)i;
    }
    return best;
}

/* A paper may say "MNI coordinates" in a line above its x, y and z. */
static void note_space(const char *text, PointFile *file) {
    bool is_mni = strcasestr(text, "mni");
    bool is_talairach = strcasestr(text, "talairach") || text_starts_with(text, "tal");
    if (is_mni != is_talairach) file->system = is_mni ? "MNI" : "Talairach";
}

static void take_header(Arena *arena, Table *table, size_t row, PointFile *file) {
    TextList cells = table->headings = table->rows.items[row].cells;
    for (size_t above = 0; above < row; above++)
        note_space(texts_join(arena, table->rows.items[above].cells, " "), file);
    const char *rest = heading_of(arena, cells.items[table->axis[0]]).rest;
    note_space(rest, file);
    TextList words = text_split(arena, rest, " ");
    for (size_t i = 0; i < words.count; i++)
        if (option_choice_index("m|cm|mm", words.items[i]) >= 0) file->unit = words.items[i];
    file->axes = text_format(arena, "%s, %s, %s", cells.items[table->axis[0]],
                             cells.items[table->axis[1]], cells.items[table->axis[2]]);
    table->name = find_names(cells);
    table->rows.items += row + 1;
    table->rows.count -= row + 1;
}

/* Without a header: a .node, or three numbers with a name before or after them. */
static bool assume_header(Arena *arena, Table *table, PointFile *file, Error *error) {
    const SheetRow *first = table->rows.items;
    float number;
    bool starts_named = !cell_to_number(cell_of(first, 0), false, &number);
    bool ends_named = !cell_to_number(cell_of(first, 3), false, &number);
    if (!file->is_nodes && first->cells.count != 3 &&
        (first->cells.count != 4 || starts_named == ends_named))
        return fail(error, "%s: has no columns x, y and z; name them in its first line",
                    table->path);
    starts_named &= !file->is_nodes;
    table->headings = text_split(arena,
                                 file->is_nodes ? "x y z color size name"
                                 : starts_named ? "name x y z"
                                                : "x y z name",
                                 " ");
    table->name = find_names(table->headings);
    for (int k = 0; k < 3; k++) table->axis[k] = k + starts_named;
    return true;
}

/* ---- Rows ---- */

/* A node's label is the rest of its line. */
static void mend_node(Arena *arena, SheetRow *row) {
    if (row->cells.count <= 6) return;
    row->cells.items[5] = texts_join(arena, texts_slice(row->cells, 5, row->cells.count), " ");
    row->cells.count = 6;
}

static bool read_rows(Arena *arena, Table *table, PointFile *file, Error *error) {
    char *text;
    if (!cells_read_text(arena, table->path, &text, error)) return false;
    char separator = cells_separator(text);
    if (file->is_nodes && separator == '\t') separator = ' ';
    for (SheetRow row = {0}; cells_next_row(arena, &text, separator, &row);) {
        if (table->rows.count > LIMIT_POINTS || row.cells.count > LIMIT_POINT_COLUMNS)
            return fail(error, "%s: has over %zu points or %zu columns; give a part of it",
                        table->path, LIMIT_POINTS, LIMIT_POINT_COLUMNS);
        if (file->is_nodes) mend_node(arena, &row);
        list_push(arena, &table->rows, row);
    }
    if (!table->rows.count) return fail(error, "%s: has no points; check the file", table->path);
    for (size_t row = 0; row < table->rows.count && row < HEADER_SEARCH_ROWS; row++) {
        if (!find_axes(table->rows.items[row].cells, table->axis)) continue;
        pass_over_empty_axes(table, row);
        take_header(arena, table, row, file);
        return true;
    }
    return assume_header(arena, table, file, error);
}

/* No coordinate reaches a thousand, so a comma in one is a decimal comma. */
static void judge_commas(Arena *arena, Table *table, PointFile *file) {
    CommaClues clues = {0};
    for (const SheetRow *row = table->rows.items; row < table->rows.items + table->rows.count;
         row++) {
        for (size_t i = 0; i < row->cells.count; i++) comma_clues_add(&clues, row->cells.items[i]);
        clues.has_decimal_comma |=
            strchr(cell_of(row, table->axis[0]), ',') || strchr(cell_of(row, table->axis[1]), ',');
    }
    table->groups_thousands = comma_groups_thousands(clues);
    if (comma_is_doubtful(clues))
        list_push(arena, &file->doubts,
                  "a comma before three digits, as in 1,234, was read as a decimal one; remove it "
                  "if it parts thousands");
}

/* Cut between two characters. */
static const char *kept_text(Arena *arena, const char *cell) {
    size_t length = strnlen(cell, LONGEST_TEXT);
    while (length && (cell[length] & 0xc0) == 0x80) length--;
    return text_make_printable(text_copy(arena, cell, length));
}

static bool read_position(const Table *table, const SheetRow *row, Vec3 *position, Error *error) {
    for (int k = 0; k < 3; k++) {
        const char *cell = cell_of(row, table->axis[k]);
        if (cell_is_missing(cell))
            position->raw[k] = NAN;
        else if (!cell_to_number(cell, false, &position->raw[k]) ||
                 fabsf(position->raw[k]) > LIMIT_COORDINATE_MM)
            return fail(error, "%s: line %zu: '%.40s' is no coordinate; correct it, or write n/a",
                        table->path, row->line, cell);
    }
    for (size_t i = table->headings.count; i < row->cells.count; i++)
        if (*row->cells.items[i])
            return fail(error,
                        "%s: line %zu: has more cells than there are headings; quote a text that "
                        "holds the separator",
                        table->path, row->line);
    return true;
}

static bool read_points(Arena *arena, const Table *table, PointFile *file, Error *error) {
    file->positions = arena_array(arena, Vec3, table->rows.count);
    file->names = arena_array(arena, const char *, table->rows.count);
    file->rows = arena_array(arena, uint32_t, table->rows.count);
    file->row_count = table->rows.count;
    for (uint32_t i = 0; i < table->rows.count; i++) {
        const SheetRow *row = &table->rows.items[i];
        const char *name = cell_of(row, table->name);
        bool is_header =
            text_equal(cell_of(row, table->axis[0]), table->headings.items[table->axis[0]]);
        if (is_header) continue; /* as where two tables were joined */
        if (i > 0 && i + 1 == table->rows.count &&
            option_choice_index("total|sum|mean|average", name) >= 0) {
            list_push(arena, &file->doubts,
                      text_format(arena, "the last row, %s, was left out", name));
            file->row_count--;
            continue;
        }
        if (!read_position(table, row, &file->positions[file->count], error)) return false;
        name = cell_is_missing(name) ? "" : kept_text(arena, name);
        if (vec3_is_finite(file->positions[file->count])) {
            file->names[file->count] = name;
            file->rows[file->count++] = i;
        } else {
            list_push(arena, &file->unplaced,
                      *name ? name : text_format(arena, "line %zu", row->line));
        }
    }
    return file->count ||
           fail(error, "%s: has no point with a position; fill in x, y and z", table->path);
}

/* ---- The other columns ---- */

typedef struct {
    const char *text;
    size_t point;
} Entry;

static int by_text(const void *a, const void *b) {
    return strverscmp(((const Entry *)a)->text, ((const Entry *)b)->text);
}

static TextList categorize(Arena *arena, Entry *entries, size_t count, float *values) {
    TextList categories = {0};
    qsort(entries, count, sizeof *entries, by_text);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || by_text(&entries[i - 1], &entries[i]))
            list_push(arena, &categories, kept_text(arena, entries[i].text));
        values[entries[i].point] = (float)categories.count;
    }
    return categories;
}

static void add_column(Arena *arena, const Table *table, int column, PointFile *file) {
    SCRATCH(scratch);
    float *values = arena_array(arena, float, file->count);
    Entry *entries = arena_array(&scratch, Entry, file->count);
    size_t filled = 0, words = 0;
    const char *word = "";
    bool is_modules = file->is_nodes && column == 3;
    for (size_t i = 0; i < file->count; i++) {
        const char *cell = cell_of(&table->rows.items[file->rows[i]], column);
        values[i] = NAN;
        if (cell_is_missing(cell)) continue;
        if (!cell_to_number(cell, table->groups_thousands, &values[i])) words++, word = cell;
        is_modules &= values[i] == roundf(values[i]) && fabsf(values[i]) <= MOST_MODULES;
        entries[filled++] = (Entry){cell, i};
    }
    for (size_t i = 0; is_modules && i < filled; i++)
        entries[i].text = text_format(&scratch, "%g", values[entries[i].point]);
    PointColumn added = {kept_text(arena, table->headings.items[column]), values};
    if (2 * words >= filled || is_modules)
        added.categories = categorize(arena, entries, filled, values);
    else if (words)
        list_push(
            arena, &file->doubts,
            text_format(
                arena,
                "the column '%s' holds numbers, so %zu of its cells, such as '%s', count as empty",
                added.name, words, kept_text(arena, word)));
    if (filled && *added.name) list_push(arena, &file->columns, added);
}

/* ---- The whole ---- */

const char *point_file_sidecar(Arena *arena, const char *path) {
    bool is_bids = text_ends_with(path, "electrodes.tsv") || text_ends_with(path, "optodes.tsv");
    return is_bids ? bids_companion(arena, path, "_coordsystem.json") : NULL;
}

static bool read_sidecar(Arena *arena, const char *path, PointFile *file, Error *error) {
    static const char *const methods[] = {"NIRS", "EEG", "iEEG"};
    const char *sidecar = point_file_sidecar(arena, path),
               *named = bids_entity(arena, path, "space");
    Json json = {0};
    if (named) file->system = named;
    if (sidecar && !json_read(arena, sidecar, &json, error)) return false;
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        const char *system = json_text(&json, text_format(arena, "%sCoordinateSystem", methods[i]));
        const char *unit = json_text(&json, text_format(arena, "%sCoordinateUnits", methods[i]));
        if (system && !text_equal(system, "Other")) file->system = system;
        if (unit && !cell_is_missing(unit)) file->unit = unit;
    }
    return true;
}

bool point_file_read(Arena *arena, const char *path, PointFile *file, Error *error) {
    *file = (PointFile){.is_nodes = text_ends_with(path, ".node"), .axes = "", "", ""};
    Table table = {path};
    if (!read_rows(arena, &table, file, error) || !read_points(arena, &table, file, error))
        return false;
    judge_commas(arena, &table, file);
    for (int i = 0; i < (int)table.headings.count; i++)
        if (i != table.name && i != table.axis[0] && i != table.axis[1] && i != table.axis[2])
            add_column(arena, &table, i, file);
    return read_sidecar(arena, path, file, error);
}
