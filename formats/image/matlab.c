/* Follows MathWorks' "MAT-File Format". matio is not used, since it allocates whatever a damaged
 * file claims. */
#include "formats/image/matlab.h"

#include <zlib.h>

static bool take_numbers(Arena *arena, Cursor *cursor, NumberType type, size_t count,
                         MatlabMatrix *matrix) {
    if (!matrix->rows || count % matrix->rows || !cursor_holds(cursor, count, number_size(type)))
        return false;
    double *values = arena_array(arena, double, count);
    for (size_t i = 0; i < count; i++) values[i] = cursor_number(cursor, type);
    matrix->values = values;
    matrix->columns = count / matrix->rows;
    return true;
}

/* Each variable starts with a code whose thousands give the byte order and whose tens the type. */
static bool find_in_level_4(Arena *arena, Cursor cursor, const char *name, MatlabMatrix *matrix) {
    static const NumberType types[] = {NUMBER_F64, NUMBER_F32, NUMBER_I32,
                                       NUMBER_I16, NUMBER_U16, NUMBER_U8};
    Cursor first = cursor;
    cursor.big_endian = cursor_u32(&first) > UINT16_MAX;
    while (cursor_left(&cursor)) {
        uint32_t code = cursor_u32(&cursor) % 1000;
        matrix->rows = cursor_u32(&cursor);
        size_t count = matrix->rows * cursor_u32(&cursor);
        bool is_complex = cursor_u32(&cursor) != 0;
        bool is_wanted = text_equal(cursor_text(&cursor, arena, cursor_u32(&cursor)), name);
        if (code / 10 >= COUNT_OF(types)) return false;
        if (is_wanted)
            return code % 10 == 0 && take_numbers(arena, &cursor, types[code / 10], count, matrix);
        cursor_take(&cursor, count, number_size(types[code / 10]) << is_complex);
    }
    return false;
}

enum { HEADER_BYTES = 128, ELEMENT_MATRIX = 14, ELEMENT_COMPRESSED = 15, FIRST_NUMERIC_CLASS = 6 };

typedef struct {
    uint32_t type;
    Cursor content;
} Element;

/* A small element has its size in the upper half of its type. All but compressed ones are padded to
 * eight bytes. */
static Element next_element(Cursor *cursor) {
    uint32_t tag = cursor_u32(cursor);
    bool is_small = tag > UINT16_MAX;
    size_t size = is_small ? tag >> 16 : cursor_u32(cursor);
    Element element = {tag & UINT16_MAX, *cursor};
    const uint8_t *data = cursor_take(cursor, size, 1);
    element.content.bytes = (Bytes){data ? data : cursor->bytes.data, data ? size : 0};
    element.content.at = 0;
    if (element.type != ELEMENT_COMPRESSED)
        cursor_take(cursor, (8 - (size + 4 * is_small) % 8) % 8, 1);
    return element;
}

static Element expanded(Arena *arena, Element packed) {
    enum { LARGEST = 4 << 20 }; /* over 30,000 matrices of 4x4 */
    uLongf size = LARGEST;
    uint8_t *data = arena_resize(arena, NULL, size, 1);
    if (uncompress(data, &size, packed.content.bytes.data, packed.content.bytes.size) != Z_OK)
        size = 0;
    packed.content.bytes = (Bytes){data, size};
    return next_element(&packed.content);
}

bool matlab_number_type(uint32_t code, NumberType *type) {
    static const struct {
        uint32_t code;
        NumberType type;
    } types[] = {{1, NUMBER_I8},   {2, NUMBER_U8},  {3, NUMBER_I16}, {4, NUMBER_U16},
                 {5, NUMBER_I32},  {6, NUMBER_U32}, {7, NUMBER_F32}, {9, NUMBER_F64},
                 {12, NUMBER_I64}, {13, NUMBER_U64}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = types[i].type;
        if (types[i].code == code) return true;
    }
    return false;
}

/* MATLAB stores whole numbers in the smallest type that holds them. */
static bool parse_variable(Arena *arena, Cursor cursor, const char *name, MatlabMatrix *matrix) {
    Cursor flags = next_element(&cursor).content, sizes = next_element(&cursor).content;
    Cursor own_name = next_element(&cursor).content;
    Element numbers = next_element(&cursor);
    if ((cursor_u32(&flags) & 0xff) < FIRST_NUMERIC_CLASS || !cursor_accept(&own_name, name) ||
        cursor_left(&own_name))
        return false;
    for (size_t axis = 0; axis < COUNT_OF(matrix->size); axis++)
        matrix->size[axis] = cursor_left(&sizes) ? cursor_u32(&sizes) : 1;
    matrix->rows = matrix->size[0];
    NumberType type;
    return matlab_number_type(numbers.type, &type) &&
           take_numbers(arena, &numbers.content, type,
                        cursor_left(&numbers.content) / number_size(type), matrix);
}

static bool find_in_level_5(Arena *arena, Cursor cursor, const char *name, MatlabMatrix *matrix) {
    cursor.big_endian = cursor_accept(cursor_seek(&cursor, HEADER_BYTES - 2), "MI");
    for (cursor_seek(&cursor, HEADER_BYTES); cursor_left(&cursor);) {
        SCRATCH(scratch);
        Element element = next_element(&cursor);
        if (element.type == ELEMENT_COMPRESSED) element = expanded(&scratch, element);
        if (element.type == ELEMENT_MATRIX && parse_variable(arena, element.content, name, matrix))
            return true;
    }
    return false;
}

bool matlab_find_matrix(Arena *arena, Bytes file, const char *name, MatlabMatrix *matrix) {
    Cursor cursor = cursor_little_endian(file);
    if (cursor_accept(&cursor, "MATLAB")) return find_in_level_5(arena, cursor, name, matrix);
    return find_in_level_4(arena, cursor, name, matrix);
}

Affine matlab_affine(const double numbers[16]) {
    Affine affine = affine_identity();
    for (int i = 0; i < 16; i++)
        if (i % 4 < 3) affine.m[i % 4][i / 4] = numbers[i];
    return affine;
}

Affine matlab_counting_from_zero(Affine matrix) {
    return affine_multiply(matrix, affine_scale_and_shift(vec3_of(1, 1, 1), vec3_of(1, 1, 1)));
}
