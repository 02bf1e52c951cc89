#include "formats/surface/gifti_array.h"

#include <libdeflate.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cursor.h"
#include "formats/limits.h"

static bool fail_damaged(Error *error) {
    return fail(error, "an array's data is damaged, or not of its stated size; write it again");
}

/* Early writers used the names of gifticlib's constants. */
static bool has_encoding(const XmlElement *element, const char *name, const char *early_name) {
    const char *encoding = xml_attribute(element, "Encoding");
    return text_equal(encoding, name) || text_ends_with(encoding, early_name);
}

static bool parse_shape(const XmlElement *element, GiftiArray *array, Error *error) {
    long rank, rows, columns = 1;
    if (!text_to_integer(xml_attribute(element, "Dimensionality"), &rank) || rank < 1 || rank > 2 ||
        !text_to_integer(xml_attribute(element, "Dim0"), &rows) || rows < 0 ||
        (rank == 2 && !text_to_integer(xml_attribute(element, "Dim1"), &columns)) || columns < 1)
        return fail(error, "an array's dimensions are not those of a list; write it again");
    if ((size_t)columns > 3 * LIMIT_FACES || (size_t)rows > 3 * LIMIT_FACES / (size_t)columns)
        return fail(error, "an array of %ld x %ld is beyond the limits; decimate it", rows,
                    columns);
    *array = (GiftiArray){.rows = (size_t)rows, .columns = (size_t)columns};
    return true;
}

static bool parse_type(const XmlElement *element, NumberType *type, Error *error) {
    const char *name = xml_attribute(element, "DataType"), *last_word = strrchr(name, '_');
    return (last_word && number_type_find(last_word + 1, type)) ||
           fail(error, "an array has the type \"%.40s\", which is not read; save it as float32",
                name);
}

/* Where the file's number `i` goes. */
static size_t place_of(const GiftiArray *array, bool is_by_columns, size_t i) {
    return is_by_columns ? i % array->rows * array->columns + i / array->rows : i;
}

static bool decode_ascii(Arena *arena, const char *text, bool is_by_columns, GiftiArray *array) {
    size_t count = array->rows * array->columns;
    if (count > strlen(text)) return false;
    array->values = arena_array(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        char *end;
        array->values[place_of(array, is_by_columns, i)] = strtod(text, &end);
        if (end == text) return false;
        text = end;
    }
    return *text == '\0';
}

static Bytes decode_base64(Arena *arena, const char *text) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    int8_t value_of[256];
    memset(value_of, -1, sizeof value_of);
    for (int8_t i = 0; i < 64; i++) value_of[(uint8_t)digits[i]] = i;

    uint8_t *data = arena_array(arena, uint8_t, strlen(text));
    size_t size = 0;
    for (uint32_t bits = 0, bit_count = 0; *text; text++) {
        if (*text == '=') bit_count = 0;
        if (value_of[(uint8_t)*text] < 0) continue;
        bits = bits << 6 | (uint32_t)value_of[(uint8_t)*text];
        bit_count += 6;
        if (bit_count < 8) continue;
        bit_count -= 8;
        data[size++] = (uint8_t)(bits >> bit_count);
    }
    return (Bytes){data, size};
}

/* Despite its name, the encoding is a zlib stream; a few writers took the name at its word. */
static Bytes expand(Arena *arena, Bytes packed, size_t size) {
    if (size / DEFLATE_MAX_RATIO > packed.size) return (Bytes){packed.data, 0};
    uint8_t *data = arena_array(arena, uint8_t, size);
    struct libdeflate_decompressor *tool = libdeflate_alloc_decompressor();
    bool is_whole =
        tool && (!libdeflate_zlib_decompress(tool, packed.data, packed.size, data, size, NULL) ||
                 !libdeflate_gzip_decompress(tool, packed.data, packed.size, data, size, NULL));
    libdeflate_free_decompressor(tool);
    return (Bytes){data, is_whole ? size : 0};
}

/* The data file stands beside the GIFTI file, whatever folder its writer recorded. */
static const char *find_data_file(Arena *arena, const XmlElement *element, const char *folder) {
    if (!has_encoding(element, "ExternalFileBinary", "_EXTBIN")) return NULL;
    return path_join(arena, folder, path_name(xml_attribute(element, "ExternalFileName")));
}

static bool open_external(Arena *arena, const XmlElement *element, const char *path, Cursor *cursor,
                          Error *error) {
    const char *offset_text = xml_attribute(element, "ExternalFileOffset");
    long offset = 0;
    if (*offset_text && !text_to_integer(offset_text, &offset)) return fail_damaged(error);
    if (!file_map(arena, path, &cursor->bytes, error)) return false;
    cursor_seek(cursor, (uint64_t)offset);
    return true;
}

static bool open_binary(Arena *arena, const XmlElement *element, const char *data_file, size_t size,
                        Cursor *cursor, Error *error) {
    const char *encoding = xml_attribute(element, "Encoding");
    *cursor = (Cursor){.big_endian = strcasestr(xml_attribute(element, "Endian"), "big") != NULL};
    if (data_file) return open_external(arena, element, data_file, cursor, error);
    bool is_packed = has_encoding(element, "GZipBase64Binary", "_B64GZ");
    if (!is_packed && !has_encoding(element, "Base64Binary", "_B64BIN"))
        return fail(error, "an array has the unknown encoding \"%.40s\"; write it again", encoding);
    cursor->bytes = decode_base64(arena, xml_child_text(element, "Data"));
    if (is_packed) cursor->bytes = expand(arena, cursor->bytes, size);
    return cursor->bytes.size == size || fail_damaged(error);
}

bool gifti_array_decode(Arena *arena, const XmlElement *element, const char *folder,
                        GiftiArray *array, Error *error) {
    SCRATCH(scratch);
    NumberType type;
    if (!parse_shape(element, array, error) || !parse_type(element, &type, error)) return false;
    bool is_by_columns =
        text_equal(xml_attribute(element, "ArrayIndexingOrder"), "ColumnMajorOrder");
    if (has_encoding(element, "ASCII", "_ASCII"))
        return decode_ascii(arena, xml_child_text(element, "Data"), is_by_columns, array) ||
               fail_damaged(error);

    size_t count = array->rows * array->columns;
    Cursor cursor;
    array->data_file = find_data_file(arena, element, folder);
    if (!open_binary(&scratch, element, array->data_file, count * number_size(type), &cursor,
                     error))
        return false;
    if (!cursor_holds(&cursor, count, number_size(type))) return fail_damaged(error);
    array->values = arena_array(arena, double, count);
    for (size_t i = 0; i < count; i++)
        array->values[place_of(array, is_by_columns, i)] = cursor_number(&cursor, type);
    return true;
}
