#include "common/cursor.h"

#include <assert.h>
#include <endian.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "common/text_file.h"

size_t number_size(NumberType type) {
    static const size_t sizes[] = {
        [NUMBER_U8] = 1,  [NUMBER_I8] = 1,  [NUMBER_U16] = 2, [NUMBER_I16] = 2,
        [NUMBER_U32] = 4, [NUMBER_I32] = 4, [NUMBER_U64] = 8, [NUMBER_I64] = 8,
        [NUMBER_F16] = 2, [NUMBER_F32] = 4, [NUMBER_F64] = 8};
    return sizes[type];
}

bool number_type_find(const char *name, NumberType *type) {
    static const char *const names[] = {
        [NUMBER_U8] = "uint8",    [NUMBER_I8] = "int8",    [NUMBER_U16] = "uint16",
        [NUMBER_I16] = "int16",   [NUMBER_U32] = "uint32", [NUMBER_I32] = "int32",
        [NUMBER_U64] = "uint64",  [NUMBER_I64] = "int64",  [NUMBER_F16] = "float16",
        [NUMBER_F32] = "float32", [NUMBER_F64] = "float64"};
    for (*type = 0; *type < COUNT_OF(names); (*type)++)
        if (strcasecmp(name, names[*type]) == 0) return true;
    return false;
}

Cursor *cursor_seek(Cursor *cursor, uint64_t offset) {
    cursor->overrun |= offset > cursor->bytes.size;
    cursor->at = cursor->overrun ? cursor->bytes.size : offset;
    return cursor;
}

const uint8_t *cursor_take(Cursor *cursor, uint64_t count, size_t item_size) {
    if (!cursor_holds(cursor, count, item_size)) {
        cursor_seek(cursor, UINT64_MAX);
        return NULL;
    }
    const uint8_t *taken = cursor->bytes.data + cursor->at;
    cursor->at += count * item_size;
    return taken;
}

bool cursor_accept(Cursor *cursor, const char *text) {
    size_t length = strlen(text);
    if (length > cursor_left(cursor) || memcmp(cursor->bytes.data + cursor->at, text, length) != 0)
        return false;
    cursor->at += length;
    return true;
}

Bytes cursor_line(Cursor *cursor) {
    Bytes line = {cursor->bytes.data + cursor->at, cursor_left(cursor)};
    const uint8_t *end = memchr(line.data, '\n', line.size);
    if (end) line.size = (size_t)(end - line.data);
    cursor->at += line.size + (end != NULL);
    return line;
}

char *cursor_text(Cursor *cursor, Arena *arena, uint64_t size) {
    const char *field = (const char *)cursor_take(cursor, size, 1);
    return field ? text_decode(arena, field, strnlen(field, size)) : text_copy(arena, "", 0);
}

static inline uint64_t bits_at(const uint8_t *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, bytes, size);
    return big_endian ? be64toh(bits) >> (64 - 8 * size) % 64 : le64toh(bits);
}

uint64_t cursor_unsigned(Cursor *cursor, size_t size) {
    assert(size >= 1 && size <= 8);
    const uint8_t *bytes = cursor_take(cursor, 1, size);
    return bytes ? bits_at(bytes, size, cursor->big_endian) : 0;
}

static float half_to_float(uint16_t bits) {
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    float size = exponent == 31  ? (fraction ? NAN : INFINITY)
                 : exponent == 0 ? ldexpf(fraction, -24)
                                 : ldexpf(1024 + fraction, exponent - 25);
    return bits & 0x8000 ? -size : size;
}

static inline double number_of_bits(uint64_t bits, NumberType type) {
    union {
        uint32_t bits;
        float value;
    } single = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    switch (type) {
    case NUMBER_I8: return (int8_t)bits;
    case NUMBER_I16: return (int16_t)bits;
    case NUMBER_I32: return (int32_t)bits;
    case NUMBER_I64: return (double)(int64_t)bits;
    case NUMBER_F16: return half_to_float((uint16_t)bits);
    case NUMBER_F32: return single.value;
    case NUMBER_F64: return wide.value;
    default: return (double)bits;
    }
}

double cursor_number(Cursor *cursor, NumberType type) {
    return number_of_bits(cursor_unsigned(cursor, number_size(type)), type);
}

__attribute__((always_inline)) static inline void
convert(const uint8_t *bytes, NumberType type, bool big_endian, size_t count, float *values) {
    size_t size = number_size(type);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = bits_at(bytes + i * size, size, big_endian);
        /* Straight to float, where the way through double would take twice as long. */
        values[i] = type == NUMBER_U8    ? (float)(uint8_t)bits
                    : type == NUMBER_I32 ? (float)(int32_t)bits
                                         : (float)number_of_bits(bits, type);
    }
}

bool cursor_floats(Cursor *cursor, NumberType type, size_t count, float *values) {
    const uint8_t *bytes = cursor_take(cursor, count, number_size(type));
    if (!bytes) return false;
    /* The usual types each get a loop in which the type is a constant. */
    switch (type) {
    case NUMBER_U8: convert(bytes, NUMBER_U8, false, count, values); break;
    case NUMBER_I16: convert(bytes, NUMBER_I16, cursor->big_endian, count, values); break;
    case NUMBER_I32: convert(bytes, NUMBER_I32, cursor->big_endian, count, values); break;
    case NUMBER_F32: convert(bytes, NUMBER_F32, cursor->big_endian, count, values); break;
    default: convert(bytes, type, cursor->big_endian, count, values);
    }
    return true;
}
