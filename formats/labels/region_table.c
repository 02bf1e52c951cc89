#include "formats/labels/region_table.h"

#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "formats/cells.h"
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

/* "1,234" is read as the table's other numbers suggest. */
static void settle_commas(RegionSheet *table) {
    const SheetRow *rows = table->sheet.rows.items;
    bool has_point = false, has_decimal_comma = false, has_either = false;
    for (size_t row = 0; row < table->sheet.rows.count; row++)
        for (size_t n = 0; n < rows[row].cells.count; n++) {
            const char *cell = rows[row].cells.items[n];
            float small, large;
            if (!cell_to_number(cell, false, &small) || !cell_to_number(cell, true, &large))
                continue;
            has_point |= strchr(cell, '.') != NULL;
            has_either |= small != large;
            has_decimal_comma |= strchr(cell, ',') && !strchr(cell, '.') && small == large &&
                                 strchr(cell, ',') == strrchr(cell, ',');
        }
    table->groups_thousands = has_point && !has_decimal_comma;
    table->has_doubtful_comma = has_either && !has_point && !has_decimal_comma;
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
    settle_commas(table);
    return true;
}

bool region_sheet_number(const RegionSheet *table, const char *cell, float *number) {
    *number = NAN;
    return cell_is_missing(cell) || cell_to_number(cell, table->groups_thousands, number);
}
