#include "formats/labels/name_list.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text_file.h"
#include "formats/labels/tagged_labels.h"
#include "formats/limits.h"
#include "formats/spreadsheet.h"
#include "formats/xml.h"

typedef enum {
    COLUMN_ID,
    COLUMN_NAME,
    COLUMN_HEX_COLOR,
    COLUMN_RED,
    COLUMN_GREEN,
    COLUMN_BLUE,
    COLUMN_COUNT
} Column;

typedef struct {
    char separator; /* 0 until a header row is seen; a space stands for any white space */
    size_t field_count;
    size_t place[COLUMN_COUNT]; /* field_count for a column that is absent */
} Header;

/* ---- Fields ---- */

static const char *field_at(const TextList *fields, size_t place) {
    return place < fields->count ? fields->items[place] : "";
}

static bool is_number(const char *text) {
    return text_to_number(text, &(double){0});
}

/* Spreadsheets write 7 as 7.0, 7,0 or 7.00E+00. */
static bool parse_id(const char *text, int32_t *id) {
    char *end;
    double number = strtod(text, &end);
    if (end == text || !(fabs(number) < INT32_MAX) || number != floor(number)) return false;
    if (*end == ',') end += 1 + strspn(end + 1, "0");
    *id = (int32_t)number;
    return *end == '\0';
}

/* From 0 to 255, or with a decimal point from 0 to 1. */
static bool parse_rgb(const char *red, const char *green, const char *blue, Color *color) {
    double r, g, b;
    if (!text_to_number(red, &r) || !text_to_number(green, &g) || !text_to_number(blue, &b))
        return false;
    double largest = fmax(r, fmax(g, b));
    if (fmin(r, fmin(g, b)) < 0 || largest > 255) return false;
    double scale =
        largest <= 1 && (strchr(red, '.') || strchr(green, '.') || strchr(blue, '.')) ? 255 : 1;
    *color = (Color){lround(r * scale), lround(g * scale), lround(b * scale)};
    return true;
}

/* ---- Tables with a header row ---- */

/* Whatever its case and punctuation: "ROI Name" and "roi_name" are both "roiname". */
static bool is_titled(const char *field, const char *title) {
    for (; *field; field++)
        if (!strchr(" _-.#", *field) && tolower((unsigned char)*field) != *title++) return false;
    return !*title;
}

static size_t find_column(const TextList *fields, Column column) {
    static const char *const titles[COLUMN_COUNT][16] = {
        [COLUMN_ID] = {"index", "id", "value", "number", "no", "labelid", "regionid", "roiid",
                       "key", "idx", "roi", "roilabel", "label"},
        [COLUMN_NAME] = {"name", "labelname", "regionname", "roiname", "names", "region",
                         "structure", "label", "labels"},
        [COLUMN_HEX_COLOR] = {"color", "colour", "hex", "hexcolor", "colorhextriplet"},
        [COLUMN_RED] = {"r", "red"},
        [COLUMN_GREEN] = {"g", "green"},
        [COLUMN_BLUE] = {"b", "blue"}};
    for (const char *const *title = titles[column]; *title; title++)
        for (size_t place = 0; place < fields->count; place++)
            if (is_titled(fields->items[place], *title)) return place;
    return fields->count;
}

static void look_for_header(const char *line, Header *header) {
    SCRATCH(scratch);
    for (const char *separator = "\t;, "; *separator && !header->separator; separator++) {
        TextList fields = spreadsheet_split_line(&scratch, line, *separator);
        Header found = {.separator = *separator, .field_count = fields.count};
        for (Column column = 0; column < COLUMN_COUNT; column++)
            found.place[column] = find_column(&fields, column);
        size_t id = found.place[COLUMN_ID], name = found.place[COLUMN_NAME];
        if (id < fields.count && name < fields.count && id != name) *header = found;
    }
}

static bool parse_headed_row(Arena *arena, const Header *header, const char *line,
                             LabelEntry *entry) {
    TextList fields = spreadsheet_split_line(arena, line, header->separator);
    if (header->separator == ' ' && fields.count != header->field_count) return false;
    if (fields.count > header->field_count) fields.count = header->field_count;
    const char *of[COLUMN_COUNT];
    for (Column column = 0; column < COLUMN_COUNT; column++)
        of[column] = field_at(&fields, header->place[column]);
    entry->name = of[COLUMN_NAME];
    entry->has_color = color_from_hex(of[COLUMN_HEX_COLOR], &entry->color) ||
                       parse_rgb(of[COLUMN_RED], of[COLUMN_GREEN], of[COLUMN_BLUE], &entry->color);
    return parse_id(of[COLUMN_ID], &entry->id);
}

/* ---- Rows that start with their number ---- */

/* `code` is one number after a name that spaces set apart, which may yet be part of the name. */
typedef struct {
    LabelEntry entry;
    const char *code;
} Row;

typedef LIST(Row) RowList;

static void take_color(const TextList *fields, size_t at, LabelEntry *entry) {
    entry->has_color =
        parse_rgb(field_at(fields, at), field_at(fields, at + 1), field_at(fields, at + 2),
                  &entry->color) ||
        (*field_at(fields, at) == '#' && color_from_hex(fields->items[at], &entry->color));
}

/* The number, then words, then nothing or a code or a colour; or the colour before the words. */
static void take_words(Arena *arena, const TextList *words, Row *row) {
    size_t first = 1, end = words->count;
    while (first < end && is_number(words->items[first])) first++;
    while (end > 2 && is_number(words->items[end - 1])) end--;
    size_t trailing = words->count - end;
    if (first > 3 && first < words->count) {
        take_color(words, 1, &row->entry);
        row->entry.name = texts_join(arena, texts_slice(*words, first, words->count), " ");
        return;
    }
    end = words->count - (trailing >= 4 ? 4 : trailing == 2 ? 0 : trailing);
    if (trailing == 1) row->code = words->items[end];
    take_color(words, end, &row->entry);
    row->entry.name = texts_join(arena, texts_slice(*words, 1, end - 1), " ");
}

static bool parse_bare_row(Arena *arena, const char *line, Row *row) {
    char separator = line[strspn(line, "\"+-.0123456789Ee ")];
    if (separator && strchr("\t,;", separator)) {
        TextList fields = spreadsheet_split_line(arena, line, separator);
        Row by_words = {0};
        TextList words = spreadsheet_split_line(arena, line, ' ');
        LabelEntry by_fields = {.name = field_at(&fields, 1)};
        if (separator == '\t') take_words(arena, &words, &by_words);
        if (!is_number(by_fields.name) || separator != '\t') take_color(&fields, 2, &by_fields);
        if ((by_fields.has_color || !by_words.entry.has_color) && *by_fields.name &&
            parse_id(fields.items[0], &by_fields.id)) {
            row->entry = by_fields;
            return true;
        }
    }
    TextList words = spreadsheet_split_line(arena, line, ' ');
    take_words(arena, &words, row);
    return parse_id(field_at(&words, 0), &row->entry.id);
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Sorts them. */
static size_t count_different(TextList texts) {
    if (texts.count) qsort(texts.items, texts.count, sizeof *texts.items, compare_texts);
    size_t count = 0;
    for (size_t i = 0; i < texts.count; i++)
        count += i == 0 || !text_equal(texts.items[i], texts.items[i - 1]);
    return count;
}

/* "1 Precentral_L 2001" ends with a code; "1 Area 17" and "1 Left area 4" do not. Nearly every row
 * has a code of its own, and a name of its own without it. Only a long code follows several words.
 */
static bool has_codes(const RowList *rows) {
    SCRATCH(scratch);
    TextList names = {0}, codes = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const Row *row = &rows->items[i];
        if (!row->code) continue;
        if (strchr(row->entry.name, ' ') && strlen(row->code) < 4) return false;
        list_push(&scratch, &names, row->entry.name);
        list_push(&scratch, &codes, row->code);
    }
    return 4 * codes.count > 3 * rows->count && 20 * count_different(names) > 19 * names.count &&
           20 * count_different(codes) > 19 * codes.count;
}

/* A row may start with a colour, as in "#ff8000,Motor,1". */
static bool says_nothing(const char *line) {
    const char *start = line + strspn(line, " \t,;\"");
    if (*start != '#') return !*start;
    return strspn(start + 1, "0123456789abcdefABCDEF") != 6 || !start[7] ||
           !strchr(" \t,;\"", start[7]);
}

/* A spreadsheet puts a cell that has a line break in quotes, and the row goes on over the next
 * line. Such a cell leaves an odd number of quotes in the line, one of them at the start of a
 * field. */
static bool ends_within_quotes(const char *line, char separator) {
    size_t count = 0;
    for (const char *c = line; *c; c++) count += *c == '"';
    return count % 2 && (*line == '"' || strstr(line, (char[]){separator, '"', 0}));
}

/* Returns how many lines it took off `*rest` and added to `line`, which stands just before. */
static size_t rejoin_row(const char *line, char separator, char **rest) {
    enum { MOST_LINES = 100 };
    size_t joined = 0;
    for (char *next; joined < MOST_LINES && ends_within_quotes(line, separator) &&
                     (next = text_next_line(rest));
         joined++)
        next[-1] = ' ';
    return joined;
}

static bool parse_rows(Arena *arena, char *text, RowList *rows, Error *error) {
    Header header = {0};
    size_t number = 0;
    for (char *line; (line = text_next_line(&text));) {
        number++;
        if (says_nothing(line)) continue;
        if (header.separator && header.separator != ' ') {
            size_t joined = rejoin_row(line, header.separator, &text);
            if (ends_within_quotes(line, header.separator))
                return fail(error, "line %zu: a quote is never closed; close or remove it", number);
            number += joined;
        }
        Row row = {0};
        bool is_row = header.separator && parse_headed_row(arena, &header, line, &row.entry);
        if (!is_row && (!header.separator || header.separator == ' ')) {
            char *comment = strstr(line, " #");
            if (comment) *comment = '\0';
            is_row = parse_bare_row(arena, text_trim(line + strspn(line, ",;")), &row);
        }
        if (is_row) list_push(arena, rows, row);
        if (!is_row && rows->count)
            return fail(error, "line %zu has no label number; give each row a number and a name",
                        number);
        if (!is_row) look_for_header(line, &header);
    }
    return true;
}

static void add_entry(Arena *arena, LabelTable *table, LabelEntry entry, const char *code) {
    if (!*entry.name || text_equal(entry.name, "n/a")) return;
    entry.name = text_format(arena, "%s%s%s", entry.name, code ? " " : "", code ? code : "");
    list_push(arena, table, entry);
}

static bool parse_numbered(Arena *arena, const char *text, LabelTable *table, Error *error) {
    SCRATCH(scratch);
    RowList rows = {0};
    if (!parse_rows(&scratch, text_copy(&scratch, text, strlen(text)), &rows, error)) return false;
    bool drops_codes = has_codes(&rows);
    for (size_t i = 0; i < rows.count; i++)
        add_entry(arena, table, rows.items[i].entry, drops_codes ? NULL : rows.items[i].code);
    return true;
}

/* ---- Lists that start with a name ---- */

/* It stops past twice the most names, as Workbench's take two lines each. */
static TextList telling_lines(Arena *arena, const char *text) {
    TextList lines = {0};
    char *rest = text_copy(arena, text, strlen(text));
    for (char *line; lines.count <= 2 * LIMIT_LABELS + 1 && (line = text_next_line(&rest));)
        if (!says_nothing(line)) list_push(arena, &lines, text_trim(line));
    return lines;
}

static bool parse_key_and_color(const char *line, LabelEntry *entry) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, line, " \t");
    if (words.count != 5 || !is_number(words.items[4])) return false;
    take_color(&words, 1, entry);
    return entry->has_color && parse_id(words.items[0], &entry->id);
}

/* Workbench's: a line with the name, then one with the number, red, green, blue and alpha. */
static bool parse_line_pairs(Arena *arena, TextList lines, LabelTable *table) {
    LabelTable found = {0};
    for (size_t i = 0; i < lines.count; i += 2) {
        LabelEntry entry = {.name = lines.items[i]};
        if (parse_key_and_color(entry.name, &entry) ||
            !parse_key_and_color(field_at(&lines, i + 1), &entry))
            return false;
        add_entry(arena, &found, entry, NULL);
    }
    *table = found;
    return found.count > 0;
}

/* The row's one whole number is its id, and its last text but a colour is its name. Spaces part
 * the fields only in "Precentral_L 2001" and "FAG Precentral_L 2001". */
static bool parse_late_number(const TextList *fields, char separator, LabelEntry *entry) {
    size_t numbers = 0, texts = 0;
    for (size_t i = 0; i < fields->count; i++) {
        const char *field = fields->items[i];
        if (*field == '#' && color_from_hex(field, &entry->color))
            entry->has_color = true;
        else if (is_number(field))
            numbers += parse_id(field, &entry->id) ? 1 : 2;
        else if (*field && texts++ < 2 && !(numbers && entry->name))
            entry->name = field;
    }
    if (numbers != 1 || !texts) return false;
    if (separator != ' ') return true;
    const char *first = fields->items[0];
    bool has_code = !strpbrk(first, "abcdefghijklmnopqrstuvwxyz") && strlen(first) > 1;
    return is_number(fields->items[fields->count - 1]) && texts <= 1U + has_code;
}

/* Such as SPM's list for AAL, which has a code, the name and the number. A header row may stand
 * above. "Area 17" over "Area 18" are names alone, since they do not differ without the numbers. */
static bool parse_late_numbers(Arena *arena, TextList lines, char separator, LabelTable *table) {
    SCRATCH(scratch);
    LabelTable found = {0};
    TextList names = {0}, ids = {0};
    for (size_t i = 0; i < lines.count; i++) {
        TextList fields = spreadsheet_split_line(&scratch, lines.items[i], separator);
        LabelEntry entry = {0};
        if (!parse_late_number(&fields, separator, &entry)) {
            if (i == 0 && separator != ' ') continue;
            return false;
        }
        list_push(&scratch, &names, entry.name);
        list_push(&scratch, &ids, text_format(&scratch, "%d", entry.id));
        add_entry(arena, &found, entry, NULL);
    }
    if (!found.count || count_different(ids) < ids.count ||
        (separator == ' ' && count_different(names) < names.count))
        return false;
    *table = found;
    return true;
}

static bool names_the_background(const char *name) {
    static const char *const names[] = {"background", "unknown", "unclassified", "unlabeled",
                                        "unlabelled", "none",    "???"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(name, names[i]) == 0) return true;
    return false;
}

/* A name on each line, or in one column under a header. Any other column might hold the numbers. */
static bool parse_names_alone(Arena *arena, TextList lines, LabelTable *table) {
    SCRATCH(scratch);
    size_t column = 0;
    char separator = 0;
    for (const char *tried = "\t;,"; *tried && !separator; tried++) {
        TextList fields = spreadsheet_split_line(&scratch, field_at(&lines, 0), *tried);
        size_t found = find_column(&fields, COLUMN_NAME);
        if (found < fields.count) column = found, separator = *tried;
    }
    for (size_t i = separator != 0, id = 1; i < lines.count; i++) {
        TextList fields =
            spreadsheet_split_line(&scratch, lines.items[i], separator ? separator : '\t');
        TextList parts = text_split(&scratch, lines.items[i], "\t;,");
        for (size_t part = 1; !separator && part < parts.count; part++)
            if (is_number(parts.items[part])) return false;
        const char *name = field_at(&fields, column);
        if (id == 1 && names_the_background(name)) continue;
        if (!*name) return false;
        list_push(arena, table, (LabelEntry){(int32_t)id++, text_format(arena, "%s", name)});
    }
    return true;
}

/* ---- Any list ---- */

static size_t count_numbered(TextList lines) {
    SCRATCH(scratch);
    size_t count = 0;
    for (size_t i = 0; i < lines.count; i++) {
        TextList words = text_split(&scratch, lines.items[i], " \t,;\"");
        count += is_number(field_at(&words, 0));
    }
    return count;
}

static bool has_header(TextList lines) {
    Header header = {0};
    for (size_t i = 0; i < lines.count && !header.separator; i++)
        look_for_header(lines.items[i], &header);
    return header.separator != 0;
}

static bool parse_list(Arena *arena, const char *raw, NameList *list, Error *error) {
    SCRATCH(scratch);
    const char *text = text_plain_spaces(text_copy(&scratch, raw, strlen(raw)));
    TextList lines = telling_lines(&scratch, text);
    if (parse_line_pairs(arena, lines, &list->table)) return true;

    /* A few names start with a number, and a few lines of title may stand above numbered rows. */
    if (4 * count_numbered(lines) >= lines.count || has_header(lines))
        return parse_numbered(arena, text, &list->table, error);
    for (const char *separator = "\t;, "; *separator; separator++)
        if (parse_late_numbers(arena, lines, *separator, &list->table)) return true;
    if (count_numbered(texts_slice(lines, lines.count - 1, 1)) &&
        parse_numbered(arena, text, &list->table, &(Error){0}))
        return true;
    list->is_numbered = false;
    if (!parse_names_alone(arena, lines, &list->table)) list->table.count = 0;
    return true;
}

bool name_list_parse(Arena *arena, const char *text, NameList *list, Error *error) {
    *list = (NameList){.is_numbered = true};
    bool is_parsed = xml_recognize(text, strlen(text))
                         ? tagged_labels_parse(arena, text, &list->table, error)
                         : parse_list(arena, text, list, error);
    if (!is_parsed) return false;
    if (list->table.count > LIMIT_LABELS)
        return fail(error, "has over %zu names; give fewer", LIMIT_LABELS);
    return list->table.count || fail(error, "names no label; give each row a number and a name");
}

bool name_list_read(Arena *arena, const char *path, NameList *list, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read(&scratch, path, &text, error)) return false;
    return name_list_parse(arena, text, list, error) || fail_within(error, "%s", path);
}

/* 256 reds, then the greens, then the blues. A text table may happen to be as long. */
bool name_list_apply_palette(const char *path, LabelTable *table) {
    enum { COLORS = 256 };
    SCRATCH(scratch);
    Bytes bytes;
    if (!file_map(&scratch, path, &bytes, &(Error){0}) || bytes.size != 3 * COLORS) return false;
    bool is_binary = false;
    for (size_t i = 0; i < bytes.size; i++) is_binary |= bytes.data[i] < '\t';
    for (size_t i = 0; is_binary && i < table->count; i++) {
        LabelEntry *entry = &table->items[i];
        if (entry->has_color || entry->id < 0 || entry->id >= COLORS) continue;
        const uint8_t *red = bytes.data + entry->id;
        entry->color = (Color){red[0], red[COLORS], red[2 * COLORS]};
        entry->has_color = true;
    }
    return is_binary;
}
