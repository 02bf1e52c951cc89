/* Delimited text as spreadsheets save it. */
#pragma once

#include "common/file.h"

typedef struct {
    TextList cells; /* trimmed, and without their quotes */
    size_t line;    /* where the row starts, from 1 */
} SheetRow;

typedef struct {
    SheetRow header;
    LIST(SheetRow) rows; /* those below the header, but for blank ones and "# comments" */
} Sheet;

/* The separator (tab, comma, semicolon or bar) and the header are those that give the most known
 * headings, so a title may stand above. The header has no cells if no heading is known.
 * Without `is_known_heading` there is no header, and the separator is a tab, else a semicolon,
 * else a comma: the first that stands in over half as many lines as any other. */
bool spreadsheet_read(Arena *arena, const char *path, bool (*is_known_heading)(const char *),
                      Sheet *sheet, Error *error);

/* The same for a decoded text. The message lacks the file's name. */
bool spreadsheet_parse(Arena *arena, const char *text, bool (*is_known_heading)(const char *),
                       Sheet *sheet, Error *error);

/* One line's cells. A space as the separator stands for any run of white space. */
TextList spreadsheet_split_line(Arena *arena, const char *line, char separator);
