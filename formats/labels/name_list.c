#include "formats/labels/name_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/text_file.h"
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

static size_t find_column(const TextList *fields, Column column) {
    static const char *const titles[COLUMN_COUNT][8] = {
        [COLUMN_ID] = {"index", "id", "value", "number", "no", "roi", "label"},
        [COLUMN_NAME] = {"name", "label_name", "label name", "region", "structure", "label"},
        [COLUMN_HEX_COLOR] = {"color", "colour", "hex"},
        [COLUMN_RED] = {"r", "red"},
        [COLUMN_GREEN] = {"g", "green"},
        [COLUMN_BLUE] = {"b", "blue"}};
    for (const char *const *title = titles[column]; *title; title++)
        for (size_t place = 0; place < fields->count; place++)
            if (strcasecmp(fields->items[place], *title) == 0) return place;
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

/* ---- Lists without one ---- */

/* `code` is one number after a name that spaces set apart, which may yet be part of the name. */
typedef struct {
    LabelEntry entry;
    const char *code;
} Row;

typedef LIST(Row) RowList;

static void take_color(const TextList *fields, size_t at, LabelEntry *entry) {
    entry->has_color = parse_rgb(field_at(fields, at), field_at(fields, at + 1),
                                 field_at(fields, at + 2), &entry->color);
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
        if (separator == '\t') take_words(arena, &words, &by_words);
        if (!by_words.entry.has_color && *field_at(&fields, 1) &&
            parse_id(fields.items[0], &row->entry.id)) {
            row->entry.name = fields.items[1];
            take_color(&fields, 2, &row->entry);
            return true;
        }
    }
    TextList words = spreadsheet_split_line(arena, line, ' ');
    take_words(arena, &words, row);
    return parse_id(field_at(&words, 0), &row->entry.id);
}

/* "1 Precentral_L 2001" ends with a code, and "1 Area 17" does not: codes follow most names, and
 * those differ without them. */
static bool has_codes(const RowList *rows) {
    size_t telling = 0;
    for (size_t i = 0; i < rows->count; i++)
        telling += rows->items[i].code && (i == 0 || !text_equal(rows->items[i].entry.name,
                                                                 rows->items[i - 1].entry.name));
    return 4 * telling > 3 * rows->count;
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
        const char *start = line + strspn(line, " \t,;\"");
        if (!*start || *start == '#') continue;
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

static bool parse_list(Arena *arena, const char *text, LabelTable *table, Error *error) {
    SCRATCH(scratch);
    RowList rows = {0};
    char *lines = text_plain_spaces(text_copy(&scratch, text, strlen(text)));
    if (!parse_rows(&scratch, lines, &rows, error)) return false;
    bool drops_codes = has_codes(&rows);
    for (size_t i = 0; i < rows.count; i++)
        add_entry(arena, table, rows.items[i].entry, drops_codes ? NULL : rows.items[i].code);
    return true;
}

/* ---- XML ---- */

/* SPM has an index and a name within each label. FSL has the index as an attribute; in a
 * probabilistic atlas that counts frames, and its summary image holds one more. */
static bool parse_xml(Arena *arena, const char *text, LabelTable *table, Error *error) {
    SCRATCH(scratch);
    const XmlElement *root;
    if (!xml_parse(&scratch, text, &root, error)) return false;
    bool counts_frames =
        strncasecmp(xml_child_text(xml_child(root, "header"), "type"), "prob", 4) == 0;
    const XmlElement *data = xml_child(root, "data");
    for (const XmlElement *label = xml_child(data ? data : root, "label"); label;
         label = xml_next(label)) {
        bool is_spm = xml_child(label, "index") != NULL;
        LabelEntry entry = {.name = is_spm ? xml_child_text(label, "name") : label->text};
        if (!parse_id(is_spm ? xml_child_text(label, "index") : xml_attribute(label, "index"),
                      &entry.id))
            return fail(error, "its label \"%.60s\" has no index; give each label one", entry.name);
        if (!is_spm && counts_frames && entry.id < INT32_MAX) entry.id++;
        add_entry(arena, table, entry, NULL);
    }
    return true;
}

bool name_list_parse(Arena *arena, const char *text, LabelTable *table, Error *error) {
    *table = (LabelTable){0};
    if (!(xml_recognize(text, strlen(text)) ? parse_xml : parse_list)(arena, text, table, error))
        return false;
    if (table->count > LIMIT_LABELS)
        return fail(error, "has over %zu names; give fewer", LIMIT_LABELS);
    return table->count || fail(error, "names no label; give each row a number and a name");
}

bool name_list_read(Arena *arena, const char *path, LabelTable *table, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read(&scratch, path, &text, error)) return false;
    return name_list_parse(arena, text, table, error) || fail_within(error, "%s", path);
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
