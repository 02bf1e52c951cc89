/* An adaptive binary arithmetic coder, without carries, and whole numbers on top of it.
 *
 * One function both writes and reads: it is handed the value when writing, and returns the value
 * either way. So each model of data is written once, and its two directions cannot drift apart.
 * Reading never fails: past the end of its bytes it gives noise, which a checksum then refuses. */
#pragma once

#include "common/file.h"

typedef LIST(uint8_t) ByteList;

typedef struct {
    bool is_writing;
    uint32_t low, high, point;
    uint64_t plain_bits; /* those that no model could predict bypass the arithmetic */
    int plain_count;

    /* When writing. */
    Arena *arena;
    ByteList coded, plain;

    /* When reading: the coded bytes run up from the start, and the plain ones down from the end. */
    Bytes bytes;
    size_t coded_read, plain_read;
} Coder;

/* The chance of a 1, in 65536ths above a half, so that a zeroed model is a fresh one. */
typedef int16_t Odds;

/* How often each length of a number has been seen, and each first digit after the leading one. */
typedef struct {
    Odds is_zero, length[32], digit[32];
} NumberModel;

static inline Coder coder_writing(Arena *arena) {
    return (Coder){true, .high = UINT32_MAX, .arena = arena};
}

static inline uint8_t coder_next_byte(Coder *coder) {
    return coder->coded_read < coder->bytes.size ? coder->bytes.data[coder->coded_read++] : 0;
}

static inline Coder coder_reading(Bytes bytes) {
    Coder coder = {false, .high = UINT32_MAX, .bytes = bytes};
    for (int i = 0; i < 4; i++) coder.point = coder.point << 8 | coder_next_byte(&coder);
    return coder;
}

/* All that was written. */
static inline Bytes coder_finish(Coder *coder) {
    for (int shift = 24; shift >= 0; shift -= 8)
        list_push(coder->arena, &coder->coded, (uint8_t)(coder->low >> shift));
    if (coder->plain_count) list_push(coder->arena, &coder->coded, (uint8_t)coder->plain_bits);
    for (size_t i = coder->plain.count; i-- > 0;)
        list_push(coder->arena, &coder->coded, coder->plain.items[i]);
    return (Bytes){coder->coded.items, coder->coded.count};
}

static inline void coder_shift(Coder *coder) {
    if (coder->is_writing)
        list_push(coder->arena, &coder->coded, (uint8_t)(coder->low >> 24));
    else
        coder->point = coder->point << 8 | coder_next_byte(coder);
    coder->low <<= 8;
    coder->high = coder->high << 8 | 255;
}

static inline __attribute__((always_inline)) bool code_bit(Coder *coder, Odds *odds, bool bit) {
    enum { HALF = 1 << 15, INERTIA = 64 };
    uint64_t width = coder->high - coder->low;
    uint32_t middle = coder->low + (uint32_t)(width * (uint32_t)(*odds + HALF) >> 16);
    if (!coder->is_writing) bit = coder->point <= middle;
    coder->high = bit ? middle : coder->high;
    coder->low = bit ? coder->low : middle + 1;
    *odds = (Odds)(*odds + ((bit ? HALF - 1 : -HALF) - *odds) / INERTIA);
    while ((coder->low ^ coder->high) >> 24 == 0) coder_shift(coder);
    return bit;
}

/* Up to 32 bits as they are. */
static inline uint32_t code_plain(Coder *coder, int count, uint32_t value) {
    uint64_t mask = ((uint64_t)1 << count) - 1;
    if (coder->is_writing) {
        coder->plain_bits |= (value & mask) << coder->plain_count;
        for (coder->plain_count += count; coder->plain_count >= 8; coder->plain_count -= 8) {
            list_push(coder->arena, &coder->plain, (uint8_t)coder->plain_bits);
            coder->plain_bits >>= 8;
        }
        return value & mask;
    }
    for (; coder->plain_count < count; coder->plain_count += 8)
        if (coder->plain_read < coder->bytes.size)
            coder->plain_bits |=
                (uint64_t)coder->bytes.data[coder->bytes.size - ++coder->plain_read]
                << coder->plain_count;
    value = coder->plain_bits & mask;
    coder->plain_bits >>= count;
    coder->plain_count -= count;
    return value;
}

/* One of 2^depth symbols, with as many odds. */
static inline uint32_t code_symbol(Coder *coder, Odds *odds, int depth, uint32_t symbol) {
    uint32_t node = 1;
    for (int digit = depth - 1; digit >= 0; digit--)
        node = 2 * node + code_bit(coder, &odds[node], symbol >> digit & 1);
    return node - (1u << depth);
}

static inline uint32_t code_number(Coder *coder, NumberModel *model, uint32_t number) {
    if (code_bit(coder, &model->is_zero, number == 0)) return 0;
    int digits = (int)code_symbol(coder, model->length, 5, 31 - __builtin_clz(number | 1));
    if (digits == 0) return 1;
    uint32_t top = 2 + code_bit(coder, &model->digit[digits], number >> (digits - 1) & 1);
    return top << (digits - 1) | code_plain(coder, digits - 1, number);
}

/* A number that is expected near `guess`, on either side. */
static inline uint32_t code_near(Coder *coder, NumberModel *model, uint32_t guess,
                                 uint32_t number) {
    uint32_t difference = number - guess;
    uint32_t folded = code_number(coder, model, difference << 1 ^ -(difference >> 31));
    return guess + (folded >> 1 ^ -(folded & 1));
}
