#include "formats/cells.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "common/options.h"
#include "common/text_file.h"
#include "formats/limits.h"

enum { LONGEST_NUMBER = 64, TELLING_LINES = 5 };

bool cells_read_text(Arena *arena, const char *path, char **text, Error *error) {
    const TextLimit limit = {LIMIT_POINT_FILE_BYTES, "give a part of it"};
    if (!text_file_read_within(arena, path, limit, text, error)) return false;
    text_plain_spaces(*text);
    return true;
}

/* A comma between digits may be a decimal one, which shows where spaces stand between such. */
static char separator_of(const char *line, size_t length) {
    size_t commas = 0, gaps = 0;
    for (size_t i = 1; i + 1 < length; i++) {
        commas += line[i] == ',';
        gaps += line[i] == ' ' && isdigit((unsigned char)line[i - 1]) &&
                strspn(line + i, " -0123456789") > strspn(line + i, " ");
    }
    if (memchr(line, '\t', length)) return '\t';
    if (memchr(line, ';', length) && strchr(line, ';') != memrchr(line, ';', length)) return ';';
    if (memchr(line, '|', length) && !commas) return '|';
    if (memchr(line, ';', length) && commas < 2) return ';';
    return commas && (gaps < 2 || commas > gaps + 1) ? ',' : ' ';
}

char cells_separator(const char *text) {
    static const char separators[] = "\t;,| ";
    int votes[sizeof separators] = {0}, best = 0, lines = 0;
    for (const char *end = text + strlen(text); end > text && lines < TELLING_LINES;) {
        const char *before = memrchr(text, '\n', (size_t)(end - text));
        const char *line = before ? before + 1 : text;
        size_t length = (size_t)(end - line);
        if (*line != '#' && strspn(line, "\t;,| ") < length) {
            votes[strchr(separators, separator_of(line, length)) - separators]++;
            lines++;
        }
        end = before ? before : text;
    }
    for (int i = 1; separators[i]; i++)
        if (votes[i] > votes[best]) best = i;
    return separators[best];
}

static bool ends_within_quotes(const char *line) {
    const char *last = strrchr(line, '"');
    size_t count = 0;
    for (const char *c = line; *c; c++) count += *c == '"';
    return count % 2 && (last == line || strchr("\t;,|", last[-1]));
}

bool cells_next_row(Arena *arena, char **rest, char separator, SheetRow *row) {
    for (char *line; (line = text_next_line(rest));) {
        row->line++;
        if (ends_within_quotes(line) && *rest && strchr(*rest, '"')) { /* a cell of several lines */
            const char *closing = strchr(*rest, '"');
            for (char *end; *rest && *rest <= closing && (end = text_next_line(rest)); row->line++)
                end[-1] = ' ';
        }
        if (line[strspn(line, " ")] == '#' && !text_starts_with(line, "#N/A")) continue;
        if (!line[strspn(line, "\t;,| \"\x1a")]) continue;
        row->cells = spreadsheet_split_line(arena, line, separator);
        if (row->cells.count) return true;
    }
    return false;
}

bool cell_is_missing(const char *cell) {
    return !*cell || option_choice_index("n/a|na|nan|-nan|#n/a|null|none|-|–|—|.", cell) >= 0;
}

/* The mark that parts its thousands, as in "1,234", "1.234,5" and "12 345"; or 0. */
static char group_mark(const char *digits) {
    size_t lead = strspn(digits, "0123456789");
    char mark = digits[lead];
    if (lead < 1 || lead > 3 || *digits == '0' || !mark || !strchr(",. '", mark)) return 0;
    for (digits += lead; *digits == mark; digits += 4)
        if (strspn(digits + 1, "0123456789") != 3) return 0;
    return !*digits || *digits == '.' || *digits == ',' ? mark : 0;
}

bool cell_to_number(const char *cell, bool groups_thousands, float *number) {
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    bool is_typeset = text_starts_with(cell, "−") || text_starts_with(cell, "–");
    if (is_typeset || *cell == '-') {
        plain[length++] = '-';
        cell += is_typeset ? strlen("−") : 1;
        cell += *cell == ' ';
    }
    char mark = group_mark(cell);
    bool is_alone = strpbrk(cell, ",.") && !strpbrk(strpbrk(cell, ",.") + 1, ",.");
    if (is_alone && (mark == '.' || (mark == ',' && !groups_thousands))) mark = 0;
    for (; *cell && length < LONGEST_NUMBER; cell++)
        if (*cell != mark) plain[length++] = (char)(*cell == ',' ? '.' : *cell);
    plain[length] = 0;
    double value;
    if (*cell || !text_to_number(plain, &value) || fabs(value) > FLT_MAX) return false;
    *number = (float)value;
    return true;
}

/* The last mark is the decimal one, unless it stands there twice: then the other kind would be. */
void comma_clues_add(CommaClues *clues, const char *cell) {
    float small, large;
    const char *comma = strrchr(cell, ','), *point = strrchr(cell, '.');
    const char *last = !comma || (point && point > comma) ? point : comma;
    if (!last || !cell_to_number(cell, false, &small) || !cell_to_number(cell, true, &large))
        return;
    if (small != large)
        clues->has_either = true;
    else if ((*last == ',') == (strchr(cell, *last) == last))
        clues->has_decimal_comma = true;
    else
        clues->has_decimal_point = true;
}
