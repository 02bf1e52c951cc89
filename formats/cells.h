/* What tables of points, connections and regions share: lines of cells, and numbers as people type
 * them. */
#pragma once

#include "formats/spreadsheet.h"

/* Decoded, and no longer than LIMIT_POINT_FILE_BYTES. */
bool cells_read_text(Arena *arena, const char *path, char **text, Error *error);

/* A tab, a semicolon, a comma, or a space for any white space: by the text's last rows. */
char cells_separator(const char *text);

/* Cuts the next row off `*rest`, passing over empty ones and comments. `row->line` counts on. */
bool cells_next_row(Arena *arena, char **rest, char separator, SheetRow *row);

/* Empty, "n/a", "NaN" and their like. */
bool cell_is_missing(const char *cell);

/* Takes a typeset minus sign and a decimal comma. Marks that can only group thousands do so, and
 * with `groups_thousands` also the comma of "1,234". */
bool cell_to_number(const char *cell, bool groups_thousands, float *number);

/* What a table's other numbers say of "1,234". Starts zeroed. */
typedef struct {
    bool has_decimal_point, has_decimal_comma, has_either;
} CommaClues;

void comma_clues_add(CommaClues *clues, const char *cell);

static inline bool comma_groups_thousands(CommaClues clues) {
    return clues.has_decimal_point && !clues.has_decimal_comma;
}

/* Such a number stands there, and nothing tells; its comma is then taken as a decimal one. */
static inline bool comma_is_doubtful(CommaClues clues) {
    return clues.has_either && !clues.has_decimal_point && !clues.has_decimal_comma;
}
