/* The one way that readers take numbers from outside bytes. A read past the end gives 0 or NULL
 * and sets `overrun`, which stays set: read a whole header, then check once. */
#pragma once

#include "common/file.h"

typedef struct {
    Bytes bytes;
    size_t at;
    bool big_endian, overrun;
} Cursor;

typedef enum {
    NUMBER_U8,
    NUMBER_I8,
    NUMBER_U16,
    NUMBER_I16,
    NUMBER_U32,
    NUMBER_I32,
    NUMBER_U64,
    NUMBER_I64,
    NUMBER_F16,
    NUMBER_F32,
    NUMBER_F64
} NumberType;

size_t number_size(NumberType type);

/* By NumPy's name, such as "float32", in any case. */
bool number_type_find(const char *name, NumberType *type);

static inline Cursor cursor_little_endian(Bytes bytes) {
    return (Cursor){.bytes = bytes};
}

static inline Cursor cursor_big_endian(Bytes bytes) {
    return (Cursor){.bytes = bytes, .big_endian = true};
}

static inline size_t cursor_left(const Cursor *cursor) {
    return cursor->bytes.size - cursor->at;
}

/* Whether that many items are left. Ask before allocating what a header claims. */
static inline bool cursor_holds(const Cursor *cursor, uint64_t count, size_t item_size) {
    return !cursor->overrun && (item_size == 0 || count <= cursor_left(cursor) / item_size);
}

/* Returns the cursor, so that a header's field reads cursor_i16(cursor_seek(&cursor, 70)). */
Cursor *cursor_seek(Cursor *cursor, uint64_t offset);

/* The next `count` items as they lie in the file, not aligned. */
const uint8_t *cursor_take(Cursor *cursor, uint64_t count, size_t item_size);

/* Steps over the bytes of `text` if they come next. Never sets `overrun`. */
bool cursor_accept(Cursor *cursor, const char *text);

/* The bytes up to the next newline, which is stepped over, or up to the end. */
Bytes cursor_line(Cursor *cursor);

/* A field of `size` bytes, up to its first NUL, as UTF-8. "" on overrun. */
char *cursor_text(Cursor *cursor, Arena *arena, uint64_t size);

/* An unsigned number of 1 to 8 bytes. */
uint64_t cursor_unsigned(Cursor *cursor, size_t size);

double cursor_number(Cursor *cursor, NumberType type);

/* Fills values[0..count), or returns false on overrun. */
bool cursor_floats(Cursor *cursor, NumberType type, size_t count, float *values);

static inline uint8_t cursor_u8(Cursor *cursor) {
    return (uint8_t)cursor_unsigned(cursor, 1);
}

static inline int16_t cursor_i16(Cursor *cursor) {
    return (int16_t)cursor_unsigned(cursor, 2);
}

static inline int32_t cursor_i32(Cursor *cursor) {
    return (int32_t)cursor_unsigned(cursor, 4);
}

static inline uint32_t cursor_u32(Cursor *cursor) {
    return (uint32_t)cursor_unsigned(cursor, 4);
}

static inline float cursor_f32(Cursor *cursor) {
    return (float)cursor_number(cursor, NUMBER_F32);
}
