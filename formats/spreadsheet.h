/* Delimited text as spreadsheets save it. */
#pragma once

#include "common/text.h"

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
 * Without `is_known_heading` there is no header, and a tab, else a semicolon, else a comma parts
 * the cells. */
bool spreadsheet_read(Arena *arena, const char *path, bool (*is_known_heading)(const char *),
                      Sheet *sheet, Error *error);

/* Appends text as one tab-separated cell, so that it neither ends the cell nor becomes a formula.
 */
void spreadsheet_append_cell(TextBuilder *out, const char *raw);
