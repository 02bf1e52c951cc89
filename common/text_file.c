#include "common/text_file.h"

#include <string.h>

#include "common/file.h"

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

typedef struct {
    char *end;
    bool after_return;
} Writer;

static void put_utf8(Writer *writer, uint32_t code) {
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *writer->end++ = (char)(lead[following] | code >> 6 * following);
    while (following--) *writer->end++ = (char)(0x80 | (code >> 6 * following & 0x3f));
}

/* A mark may also stand inside a text, where two files were joined. */
static void put(Writer *writer, uint32_t code) {
    bool ends_crlf = code == '\n' && writer->after_return;
    writer->after_return = code == '\r';
    if (ends_crlf || code == 0 || code == BYTE_ORDER_MARK || code == DOS_END_OF_FILE) return;
    put_utf8(writer, code == '\r' ? '\n' : code);
}

static bool is_surrogate(uint32_t code) {
    return code >= 0xd800 && code < 0xe000;
}

/* The length of the valid UTF-8 character at the start of `bytes`, or 0. */
static size_t next_utf8(const uint8_t *bytes, size_t size, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = bytes[0];
    if (*code < 0x80) return 1;
    size_t length = *code >= 0xf0 ? 4 : *code >= 0xe0 ? 3 : 2;
    if (*code < 0xc0 || *code >= 0xf8 || length > size) return 0;
    *code &= 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) return 0;
        *code = *code << 6 | (bytes[i] & 0x3f);
    }
    return *code >= smallest[length] && *code <= 0x10ffff && !is_surrogate(*code) ? length : 0;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t from_0x80[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

static void decode_bytes(Writer *writer, const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        uint32_t code;
        size_t length = next_utf8(bytes + at, size - at, &code);
        put(writer, length ? code : from_windows_1252(bytes[at]));
        at += length ? length : 1;
    }
}

static uint32_t utf16_unit(const uint8_t *bytes, bool big_endian) {
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

static void decode_utf16(Writer *writer, const uint8_t *bytes, size_t size, bool big_endian) {
    for (size_t at = 0; at + 2 <= size; at += 2) {
        uint32_t code = utf16_unit(bytes + at, big_endian);
        uint32_t next = at + 4 <= size ? utf16_unit(bytes + at + 2, big_endian) : 0;
        if ((code & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            at += 2;
        }
        put(writer, is_surrogate(code) ? REPLACEMENT : code);
    }
}

/* Without a mark, UTF-16 shows by the zero half of its digits, spaces and Latin letters. */
static bool is_utf16(const uint8_t *bytes, size_t size, bool big_endian) {
    if (size < 2) return false;
    if (utf16_unit(bytes, big_endian) == BYTE_ORDER_MARK) return true;
    size_t narrow = 0;
    for (size_t at = 0; at + 2 <= size; at += 2) {
        uint32_t unit = utf16_unit(bytes + at, big_endian);
        narrow += unit > 0 && unit < 0x100;
    }
    return size % 2 == 0 && narrow > size / 8;
}

char *text_decode(Arena *arena, const void *bytes, size_t size) {
    char *text = arena_alloc(arena, size + 1, 3); /* no byte gives more than three */
    Writer writer = {.end = text};
    if (is_utf16(bytes, size, false))
        decode_utf16(&writer, bytes, size, false);
    else if (is_utf16(bytes, size, true))
        decode_utf16(&writer, bytes, size, true);
    else
        decode_bytes(&writer, bytes, size);
    return text;
}

/* Excel's are a zip archive, or before 2007 a compound file. */
static bool is_workbook(Bytes bytes) {
    return bytes.size >= 4 &&
           (memcmp(bytes.data, "PK\3\4", 4) == 0 || memcmp(bytes.data, "\xd0\xcf\x11\xe0", 4) == 0);
}

bool text_file_read_within(Arena *arena, const char *path, TextLimit limit, char **text,
                           Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!file_map(&scratch, path, &bytes, error)) return false;
    if (is_workbook(bytes))
        return fail(error,
                    "%s: is a workbook or an archive, not text; save it as CSV or as plain text",
                    path);
    if (bytes.size > limit.bytes)
        return fail(error, "%s: is over %zu MB, the limit for such a file; %s", path,
                    limit.bytes >> 20, limit.remedy);
    *text = text_decode(arena, bytes.data, bytes.size);
    return true;
}

bool text_file_read(Arena *arena, const char *path, char **text, Error *error) {
    const TextLimit any_text = {(size_t)256 << 20, "check the path"};
    return text_file_read_within(arena, path, any_text, text, error);
}

bool text_file_is_guessed(const char *path) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!file_map(&scratch, path, &bytes, &(Error){0}) || is_utf16(bytes.data, bytes.size, false) ||
        is_utf16(bytes.data, bytes.size, true))
        return false;
    for (size_t at = 0, length; at < bytes.size; at += length) {
        length = next_utf8(bytes.data + at, bytes.size - at, &(uint32_t){0});
        if (!length) return true;
    }
    return false;
}

char *text_plain_spaces(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        bool is_no_break = text_starts_with(from, "\xc2\xa0");
        *to++ = is_no_break ? ' ' : *from;
        from += is_no_break;
    }
    *to = '\0';
    return text;
}

char *text_next_line(char **rest) {
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}

int text_next_character(const char **text) {
    uint32_t code;
    size_t length = next_utf8((const uint8_t *)*text, strnlen(*text, 4), &code);
    *text += length ? length : 1;
    return length ? (int)code : TEXT_MISSING_CHARACTER;
}

void text_append_html(TextBuilder *out, const char *raw) {
    SCRATCH(scratch);
    for (const char *c = text_decode(&scratch, raw, strlen(raw)); *c; c++) {
        const char *entity = *c == '&'   ? "&amp;"
                             : *c == '<' ? "&lt;"
                             : *c == '>' ? "&gt;"
                             : *c == '"' ? "&quot;"
                                         : NULL;
        text_append(out, "%.*s", entity ? (int)strlen(entity) : 1, entity ? entity : c);
    }
}

/* A spreadsheet would run a cell that starts like a formula, and take an opening quote for its own.
 */
void text_append_cell(TextBuilder *out, const char *raw) {
    SCRATCH(scratch);
    const char *text = text_decode(&scratch, raw, strlen(raw));
    const char *first = text + strspn(text, " \t\n");
    text_append(out, "%s", *first && strchr("=+-@\"", *first) ? "'" : "");
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        text_append(out, "%c", *c < ' ' || *c == 0x7f ? ' ' : *c);
}

const char *text_base64(Arena *arena, Bytes bytes) {
    const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char *text = arena_array(arena, char, (bytes.size + 2) / 3 * 4 + 1), *next = text;
    for (size_t at = 0; at < bytes.size; at += 3) {
        uint32_t group = 0;
        for (size_t i = at; i < at + 3; i++)
            group = group << 8 | (i < bytes.size ? bytes.data[i] : 0);
        for (size_t i = 0; i < 4; i++)
            *next++ = at + i <= bytes.size ? digits[group >> (18 - 6 * i) & 63] : '=';
    }
    return text;
}
