/* Follows MathWorks' "MAT-File Format". An element is a type, a size and that many bytes, and a
 * matrix is an element made of elements. The file is read once, forwards, and a compressed variable
 * is expanded a piece at a time. */
#define ZLIB_CONST
#include <string.h>
#include <zlib.h>

#include "common/count.h"
#include "common/text_file.h"
#include "formats/image/matlab.h"
#include "formats/limits.h"
#include "formats/spm/mat_fields.h"

enum { HEADER_BYTES = 128, TAG_BYTES = 8, ELEMENT_MATRIX = 14, ELEMENT_COMPRESSED = 15 };
enum { ELEMENT_UTF8 = 16, ELEMENT_UTF16 = 17, ELEMENT_UINT16 = 4 };
enum { CLASS_STRUCT = 2, CLASS_CHAR = 4, CLASS_DOUBLE = 6, CLASS_UINT64 = 15 };

/* One variable's bytes. After a fault it gives zeros, so that only loops need to look. */
typedef struct {
    Cursor plain;
    z_stream *packed; /* NULL if the variable is not compressed */
    uint64_t at;
    bool is_damaged, is_too_large;
    MatQuery *query;
} Stream;

/* `bytes` may be NULL, to skip them. */
static void take(Stream *stream, uint8_t *bytes, uint64_t size) {
    stream->at += size;
    if (!stream->packed) {
        const uint8_t *found = cursor_take(&stream->plain, size, 1);
        if (found && bytes) memcpy(bytes, found, size);
        stream->is_damaged |= stream->plain.overrun;
        return;
    }
    uint8_t skipped[16384];
    while (size && !stream->is_damaged) {
        size_t piece = min_size(size, sizeof skipped);
        stream->packed->next_out = bytes ? bytes : skipped;
        stream->packed->avail_out = (uInt)piece;
        int status = inflate(stream->packed, Z_NO_FLUSH);
        stream->is_damaged =
            (status != Z_OK && status != Z_STREAM_END) || stream->packed->avail_out;
        size -= piece;
        if (bytes) bytes += piece;
    }
}

static void skip_to(Stream *stream, uint64_t end) {
    stream->is_damaged |= end < stream->at;
    if (!stream->is_damaged) take(stream, NULL, end - stream->at);
}

static Cursor take_cursor(Arena *arena, Stream *stream, size_t size) {
    uint8_t *bytes = arena_array(arena, uint8_t, size);
    take(stream, bytes, size);
    return (Cursor){{bytes, size}, .big_endian = stream->plain.big_endian};
}

static uint32_t take_u32(Stream *stream) {
    uint8_t bytes[4] = {0};
    take(stream, bytes, sizeof bytes);
    return cursor_u32(&(Cursor){{bytes, sizeof bytes}, .big_endian = stream->plain.big_endian});
}

typedef struct {
    uint32_t type;
    Cursor content; /* empty if it is beyond the limit */
} Element;

/* A small element has its size in the upper half of its type. Each is padded to eight bytes. */
static Element take_element(Arena *arena, Stream *stream) {
    uint64_t start = stream->at;
    uint32_t tag = take_u32(stream);
    size_t size = tag > UINT16_MAX ? tag >> 16 : take_u32(stream);
    uint64_t end = start + TAG_BYTES * groups_of(stream->at - start + size, TAG_BYTES);
    Element element = {tag & UINT16_MAX,
                       take_cursor(arena, stream, size <= LIMIT_MAT_FIELD_BYTES ? size : 0)};
    skip_to(stream, end);
    return element;
}

typedef struct {
    uint64_t end;
    uint32_t class; /* 0 for an empty matrix */
    double count;
    const char *name;
} Matrix;

static Matrix begin_matrix(Arena *arena, Stream *stream) {
    stream->is_damaged |= take_u32(stream) != ELEMENT_MATRIX;
    uint32_t size = take_u32(stream);
    Matrix matrix = {stream->at + size, .count = 1, .name = ""};
    if (!size || stream->is_damaged) return matrix;
    Cursor flags = take_element(arena, stream).content;
    matrix.class = cursor_u32(&flags) & 0xff;
    if (matrix.class > CLASS_UINT64) return matrix; /* objects are laid out otherwise */
    Cursor sizes = take_element(arena, stream).content, name = take_element(arena, stream).content;
    while (cursor_holds(&sizes, 1, 4)) matrix.count *= cursor_u32(&sizes);
    matrix.name = cursor_text(&name, arena, cursor_left(&name));
    return matrix;
}

static void take_value(Stream *stream, const Matrix *matrix, MatField field) {
    SCRATCH(scratch);
    Arena *arena = stream->query->arena;
    bool is_text = matrix->class == CLASS_CHAR;
    if (!is_text && (matrix->class < CLASS_DOUBLE || matrix->class > CLASS_UINT64)) return;
    Element data = take_element(&scratch, stream);
    NumberType type;
    if (!data.content.bytes.size) return;
    if (data.type == ELEMENT_UTF8) {
        if (data.content.bytes.size > 4 * LIMIT_MAT_FIELD_ITEMS) return;
        field.text = cursor_text(&data.content, arena, data.content.bytes.size);
    } else if (matlab_number_type(data.type == ELEMENT_UTF16 ? ELEMENT_UINT16 : data.type, &type)) {
        size_t count = data.content.bytes.size / number_size(type);
        if (count > LIMIT_MAT_FIELD_ITEMS) return;
        double *numbers = arena_array(is_text ? &scratch : arena, double, count);
        for (size_t i = 0; i < count; i++) numbers[i] = cursor_number(&data.content, type);
        field.text = is_text ? mat_text(arena, numbers, count) : NULL;
        field.numbers = is_text ? NULL : numbers;
        field.count = is_text ? 0 : count;
    }
    if (field.text || field.count) list_push(arena, &stream->query->found, field);
}

/* The first path that is `path` or leads through it; else the number of paths. */
static size_t find_path(const MatQuery *query, const char *path) {
    size_t index = 0, length = strlen(path);
    while (index < query->path_count && !(text_starts_with(query->paths[index], path) &&
                                          strchr(".", query->paths[index][length])))
        index++;
    return index;
}

static void take_matrix(Stream *stream, const Matrix *matrix, const char *path, size_t element);

/* The fields' names, and then each element's fields in that order. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than the paths that were asked for */
static void take_structure(Stream *stream, const Matrix *matrix, const char *path, size_t element) {
    SCRATCH(scratch);
    Cursor width = take_element(&scratch, stream).content,
           names = take_element(&scratch, stream).content;
    size_t name_bytes = cursor_u32(&width);
    TextList fields = {0}; /* NULL for one that is not wanted */
    while (name_bytes && cursor_holds(&names, 1, name_bytes)) {
        const char *inner =
            text_format(&scratch, "%s.%s", path, cursor_text(&names, &scratch, name_bytes));
        bool is_wanted = find_path(stream->query, inner) < stream->query->path_count;
        list_push(&scratch, &fields, is_wanted ? inner : NULL);
    }
    stream->is_too_large |= !(matrix->count <= LIMIT_MAT_ELEMENTS);
    for (size_t n = 0; !stream->is_too_large && (double)n < matrix->count; n++)
        for (size_t field = 0; field < fields.count; field++) {
            SCRATCH(of_field);
            stream->is_too_large |=
                stream->query->found.count > LIMIT_MAT_ELEMENTS * stream->query->path_count;
            if (stream->is_damaged || stream->is_too_large) return;
            if (fields.items[field]) {
                Matrix inner = begin_matrix(&of_field, stream);
                take_matrix(stream, &inner, fields.items[field], matrix->count > 1 ? n : element);
            } else {
                stream->is_damaged |= take_u32(stream) != ELEMENT_MATRIX;
                take(stream, NULL, take_u32(stream));
            }
            stream->is_damaged |= stream->at > matrix->end;
        }
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void take_matrix(Stream *stream, const Matrix *matrix, const char *path, size_t element) {
    size_t index = find_path(stream->query, path);
    if (text_equal(stream->query->paths[index], path))
        take_value(stream, matrix, (MatField){index, element});
    else if (matrix->class == CLASS_STRUCT)
        take_structure(stream, matrix, path, element);
    skip_to(stream, matrix->end);
}

static void end_inflating(void *packed) {
    inflateEnd(packed);
}

static Stream open_variable(Arena *arena, Cursor *file, MatQuery *query) {
    Stream stream = {*file, .query = query};
    uint32_t type = cursor_u32(file), size = cursor_u32(file);
    const uint8_t *content = cursor_take(file, size, 1);
    stream.is_damaged = file->overrun;
    if (type != ELEMENT_COMPRESSED || stream.is_damaged) return stream;
    stream.packed = arena_new(arena, z_stream);
    *stream.packed = (z_stream){.next_in = content, .avail_in = size};
    stream.is_damaged = inflateInit(stream.packed) != Z_OK;
    if (!stream.is_damaged) arena_defer(arena, end_inflating, stream.packed);
    return stream;
}

/* zlib compares its checksum on reaching the end, which is at most some padding away. */
static void check_sum(Stream *stream) {
    uint8_t padding[TAG_BYTES];
    if (!stream->packed || stream->is_damaged) return;
    stream->packed->next_out = padding;
    stream->packed->avail_out = sizeof padding;
    stream->is_damaged = inflate(stream->packed, Z_NO_FLUSH) != Z_STREAM_END;
}

bool mat_fields_of_level_5(Bytes bytes, MatQuery *query, Error *error) {
    Cursor file = cursor_little_endian(bytes);
    file.big_endian = cursor_accept(cursor_seek(&file, HEADER_BYTES - 2), "MI");
    if (!file.big_endian && !cursor_accept(&file, "IM"))
        return fail(error, "is not a MATLAB file of version 5 to 7.3");
    for (bool is_found = false; !is_found && cursor_left(&file);) {
        SCRATCH(scratch);
        Stream stream = open_variable(&scratch, &file, query);
        Matrix variable = begin_matrix(&scratch, &stream);
        is_found = find_path(query, variable.name) < query->path_count;
        if (is_found) take_matrix(&stream, &variable, variable.name, 0);
        if (stream.is_too_large)
            return fail(error, "has an array of over %zu structures", LIMIT_MAT_ELEMENTS);
        if (is_found) check_sum(&stream);
        if (stream.is_damaged) return fail(error, "is cut short or damaged");
    }
    return true;
}

const char *mat_text(Arena *arena, const double *units, size_t count) {
    SCRATCH(scratch);
    uint16_t *marked = arena_array(&scratch, uint16_t, count + 1);
    marked[0] = 0xfeff;
    for (size_t i = 0; i < count; i++)
        marked[i + 1] = units[i] >= 1 && units[i] <= UINT16_MAX ? (uint16_t)units[i] : ' ';
    return text_decode(arena, marked, (count + 1) * sizeof *marked);
}
