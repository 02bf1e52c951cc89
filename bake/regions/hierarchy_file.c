/* A hierarchy that the user has written, perhaps in a spreadsheet. */
#include "bake/regions/hierarchy.h"

#include "common/text_file.h"
#include "formats/bundle/region_names.h"
#include "formats/spreadsheet.h"

enum { MOST_COLUMNS = 64 };

typedef struct {
    RegionNames regions;
    const bool *is_present;
} Names;

static RegionNames names_of_table(Arena *arena, const RegionTable *table) {
    RegionNames names = {0};
    for (const Region *region = table->items; region < table->items + table->count; region++) {
        const RegionMeaning *meaning = &region->meaning;
        list_push(
            arena, &names,
            region_name_make(arena, meaning->name, meaning->title, meaning->side, region->id));
    }
    return names;
}

/* Appends the regions that the row's cell names, unless an earlier row has. A row that names none
 * is a heading, or is about a region that this brain lacks. */
static void take_regions(Arena *arena, const Names *names, SheetRow row, size_t column,
                         Lineage lineage, bool *is_waiting, LineageList *lineages) {
    if (column >= row.cells.count || !row.cells.items[column][0]) return;
    SCRATCH(scratch);
    const char *cell = row.cells.items[column];
    bool *is_named = arena_array(&scratch, bool, names->regions.count);
    /* It may be spelt as the source has it: "ctx-lh-precentral". */
    if (!region_names_mark(names->regions, cell, is_named))
        region_names_mark(names->regions, lexicon_look_up(&scratch, cell).name, is_named);
    for (size_t region = 1; region < names->regions.count; region++) {
        if (!is_waiting[region] || !is_named[region]) continue;
        is_waiting[region] = false;
        lineage.row = (uint16_t)region;
        list_push(arena, lineages, lineage);
    }
}

static size_t count_named(const Names *names, const Sheet *sheet, size_t column) {
    SCRATCH(scratch);
    bool *is_waiting = arena_copy(&scratch, names->is_present, names->regions.count, sizeof(bool));
    LineageList named = {0};
    for (size_t r = 0; r < sheet->rows.count; r++)
        take_regions(&scratch, names, sheet->rows.items[r], column, (Lineage){0}, is_waiting,
                     &named);
    return named.count;
}

typedef struct {
    size_t regions;
    bool holds_groups[MOST_COLUMNS];
} Columns;

/* The regions stand in the column that names the most. One that names nearly as many says the same
 * again, as numbers beside names do. */
static Columns find_columns(const Names *names, const Sheet *sheet) {
    Columns columns = {0};
    size_t counts[MOST_COLUMNS];
    for (size_t column = 0; column < MOST_COLUMNS; column++) {
        counts[column] = count_named(names, sheet, column);
        if (counts[column] > counts[columns.regions]) columns.regions = column;
    }
    for (size_t column = 0; column < MOST_COLUMNS; column++)
        columns.holds_groups[column] = 10 * counts[column] < 9 * counts[columns.regions];
    return columns;
}

static bool read_groups(Arena *arena, SheetRow row, const Columns *columns, Lineage *lineage) {
    for (size_t column = 0; column < row.cells.count; column++) {
        const char *cell = row.cells.items[column];
        if (!cell[0] || (column < MOST_COLUMNS && !columns->holds_groups[column])) continue;
        if (lineage->group_count == HIERARCHY_MAX_GROUPS) return false;
        /* A no-break space in a name could not be typed. */
        const char *name = text_plain_spaces(text_format(arena, "%s", cell));
        lineage->groups[lineage->group_count++] = (Group){name, name};
    }
    return true;
}

bool hierarchy_read(Arena *arena, const char *path, const RegionTable *table,
                    const bool *is_present, LineageList *lineages, size_t *unlisted, Error *error) {
    Sheet sheet;
    if (!spreadsheet_read(arena, path, NULL, &sheet, error)) return false;
    Names names = {names_of_table(arena, table), is_present};
    Columns columns = find_columns(&names, &sheet);
    bool *is_waiting = arena_copy(arena, is_present, table->count, sizeof *is_present);
    *lineages = (LineageList){0};
    for (size_t r = 0; r < sheet.rows.count; r++) {
        Lineage lineage = {0};
        if (!read_groups(arena, sheet.rows.items[r], &columns, &lineage))
            return fail(error, "%s: line %zu has more than %d groups; use fewer levels", path,
                        sheet.rows.items[r].line, HIERARCHY_MAX_GROUPS);
        take_regions(arena, &names, sheet.rows.items[r], columns.regions, lineage, is_waiting,
                     lineages);
    }
    size_t listed = lineages->count;
    for (size_t row = 1; row < table->count; row++)
        if (is_waiting[row])
            list_push(arena, lineages, (Lineage){(uint16_t)row, 1, {{"unlisted", "Unlisted"}}});
    *unlisted = lineages->count - listed;
    return true;
}
