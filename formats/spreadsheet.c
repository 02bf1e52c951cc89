#include "formats/spreadsheet.h"

#include <string.h>

#include "common/text_file.h"

enum { HEADER_SEARCH_ROWS = 100 };

typedef struct {
    const char *at;
    size_t line;
    char separator;
    bool has_open_quote;
} Scanner;

/* Also cuts no-break spaces, which come along with pasted text. */
static const char *trim_cell(char *cell) {
    const char *space = "\xc2\xa0";
    for (cell = text_trim(cell); text_starts_with(cell, space);) cell = text_trim(cell + 2);
    while (text_ends_with(cell, space)) {
        cell[strlen(cell) - 2] = 0;
        cell = text_trim(cell);
    }
    return cell;
}

/* Starts at an opening quote. A doubled quote stands for one. */
static void scan_quoted(Scanner *scanner, TextBuilder *cell) {
    for (scanner->at++; *scanner->at; scanner->at++) {
        if (*scanner->at == '"' && *++scanner->at != '"') return;
        scanner->line += *scanner->at == '\n';
        text_append(cell, "%c", *scanner->at);
    }
    scanner->has_open_quote = true;
}

/* A space stands for any white space. */
static char tab_or_separator(const Scanner *scanner) {
    return scanner->separator == ' ' ? '\t' : scanner->separator;
}

static const char *scan_cell(Arena *arena, Scanner *scanner) {
    TextBuilder cell = {.arena = arena};
    scanner->at += strspn(scanner->at, " ");
    if (*scanner->at == '"') scan_quoted(scanner, &cell);
    size_t length =
        strcspn(scanner->at, (char[]){scanner->separator, tab_or_separator(scanner), '\n', 0});
    text_append(&cell, "%.*s", (int)length, scanner->at);
    scanner->at += length;
    return trim_cell(cell.text);
}

static SheetRow scan_row(Arena *arena, Scanner *scanner) {
    SheetRow row = {.line = scanner->line};
    for (char end = scanner->separator; end && end != '\n';) {
        const char *cell = scan_cell(arena, scanner);
        if (*cell || scanner->separator != ' ') list_push(arena, &row.cells, cell);
        end = *scanner->at;
        if (end) scanner->at++;
    }
    scanner->line++;
    return row;
}

TextList spreadsheet_split_line(Arena *arena, const char *line, char separator) {
    return scan_row(arena, &(Scanner){line, 1, separator}).cells;
}

static size_t count_lines_with(const char *text, char separator) {
    size_t count = 0;
    for (; (text = strchr(text, separator)); text += strcspn(text, "\n")) count++;
    return count;
}

/* Names may hold commas, and a stray tab may stand in any file. */
static char guess_separator(const char *text) {
    size_t tabs = count_lines_with(text, '\t'), semicolons = count_lines_with(text, ';');
    size_t commas = count_lines_with(text, ',');
    if (2 * tabs > semicolons && 2 * tabs > commas) return '\t';
    return 2 * semicolons > commas ? ';' : ',';
}

/* Tries each line by itself, so that a stray quote in a title does no harm. */
static Scanner find_header(const char *text, bool (*is_known_heading)(const char *)) {
    Scanner best = {0};
    size_t most_known = 0;
    for (size_t line = 1; *text && line <= HEADER_SEARCH_ROWS; line++) {
        size_t length = strcspn(text, "\n");
        for (const char *separator = "\t,;|"; *separator; separator++) {
            SCRATCH(scratch);
            TextList cells =
                spreadsheet_split_line(&scratch, text_copy(&scratch, text, length), *separator);
            size_t known = 0;
            for (size_t i = 0; i < cells.count; i++) known += is_known_heading(cells.items[i]);
            if (known <= most_known) continue;
            most_known = known;
            best = (Scanner){text, line, *separator};
        }
        text += length + (text[length] != 0);
    }
    return best;
}

static bool says_nothing(SheetRow row) {
    if (!row.cells.count) return true;
    const char *first = row.cells.items[0]; /* "#N/A" and "#12" are values */
    if (text_equal(first, "#") || text_starts_with(first, "# ")) return true;
    for (size_t i = 0; i < row.cells.count; i++)
        if (row.cells.items[i][0]) return false;
    return true;
}

bool spreadsheet_parse(Arena *arena, const char *text, bool (*is_known_heading)(const char *),
                       Sheet *sheet, Error *error) {
    *sheet = (Sheet){0};
    Scanner scanner = is_known_heading ? find_header(text, is_known_heading)
                                       : (Scanner){text, 1, guess_separator(text)};
    while (scanner.at && *scanner.at) {
        SheetRow row = scan_row(arena, &scanner);
        if (scanner.has_open_quote)
            return fail(error, "line %zu: a quote is never closed; close or remove it", row.line);
        if (is_known_heading && !sheet->header.cells.count)
            sheet->header = row;
        else if (!says_nothing(row))
            list_push(arena, &sheet->rows, row);
    }
    return true;
}

bool spreadsheet_read(Arena *arena, const char *path, bool (*is_known_heading)(const char *),
                      Sheet *sheet, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read(&scratch, path, &text, error)) return false;
    return spreadsheet_parse(arena, text, is_known_heading, sheet, error) ||
           fail_within(error, "%s", path);
}
