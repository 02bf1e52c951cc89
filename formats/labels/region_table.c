#include "formats/labels/region_table.h"

#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "formats/limits.h"

bool region_sheet_recognize(const char *path) {
    return path_has_extension(path, ".csv .tsv .txt .tab .table .stats .dat .xlsx .xls");
}

/* Its comments hold the headings, and the side. */
static void parse_stats(Arena *arena, char *rest, RegionSheet *table) {
    size_t number = 1;
    for (char *line; (line = text_next_line(&rest)); number++) {
        SheetRow row = {text_split(arena, line, " \t"), number};
        if (!row.cells.count) continue;
        if (row.cells.items[0][0] == '#') {
            if (row.cells.count < 3) continue;
            const char *key = row.cells.items[1], *value = row.cells.items[2];
            if (text_equal(key, "hemi")) table->side = side_of_word(value, strlen(value));
            if (!text_equal(key, "ColHeaders")) continue;
            row.cells = texts_slice(row.cells, 2, row.cells.count);
            if (texts_contain(row.cells, "Volume_mm3")) table->usual_column = "Volume_mm3";
            if (texts_contain(row.cells, "ThickAvg")) table->usual_column = "ThickAvg";
        }
        list_push(arena, &table->sheet.rows, row);
    }
}

bool region_sheet_read(Arena *arena, const char *path, RegionSheet *table, Error *error) {
    SCRATCH(scratch);
    *table = (RegionSheet){.side = SIDE_COUNT};
    const TextLimit limit = {LIMIT_TABLE_BYTES, "keep only the rows and columns to be shown"};
    char *text;
    if (!text_file_read_within(&scratch, path, limit, &text, error)) return false;
    text_plain_spaces(text);
    if (strstr(text, "ColHeaders")) {
        parse_stats(arena, text, table);
        return true;
    }
    if (!spreadsheet_parse(arena, text, NULL, &table->sheet, error))
        return fail_within(error, "%s", path);
    SheetRow *rows = table->sheet.rows.items;
    size_t count = table->sheet.rows.count;
    bool has_spaces_alone = count && rows[count - 1].cells.count == 1;
    for (size_t n = 0; has_spaces_alone && n < count; n++)
        if (rows[n].cells.count == 1)
            rows[n].cells = spreadsheet_split_line(arena, rows[n].cells.items[0], ' ');
    for (size_t n = 0; n < count; n++)
        for (size_t cell = 0; cell < rows[n].cells.count; cell++)
            comma_clues_add(&table->commas, rows[n].cells.items[cell]);
    return true;
}

bool region_sheet_number(const RegionSheet *table, const char *cell, float *number) {
    *number = NAN;
    return cell_is_missing(cell) ||
           cell_to_number(cell, comma_groups_thousands(table->commas), number);
}
