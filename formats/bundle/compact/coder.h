/* An entropy coder of symbols and whole numbers: Duda's range variant of asymmetric numeral systems
 * (rANS, 2013), with a fixed table of chances for each model. Reading a symbol takes one look-up
 * and one product.
 *
 * One function both writes and reads: it is handed the value when writing, and returns the value
 * either way. So each model of data is written once, and its two directions cannot drift apart.
 * Reading never fails: past the end of its bytes it gives noise, which a checksum then refuses. */
#pragma once

#include <string.h>

#include "common/file.h"
#include "common/inlining.h"

enum { MOST_SYMBOLS = 64, CHANCE_BITS = 15, HINT_BITS = 8 };

typedef struct {
    uint16_t starts[MOST_SYMBOLS + 1]; /* each symbol's part of the 2^CHANCE_BITS slots */
    uint8_t hints[1 << HINT_BITS];     /* the symbol at every so many slots */

    /* When writing. */
    uint32_t number, counts[MOST_SYMBOLS];
} Chances;

/* The symbols that are met in one situation. It is NULL until its first use. */
typedef Chances *Model;

typedef LIST(uint8_t) ByteList;

typedef struct {
    ByteList bytes;
    int spare_bits; /* in the last of them */
} BitList;

typedef struct {
    bool is_writing;
    Arena *arena;

    /* When reading. The places in its three parts are counted in bits. */
    Bytes bytes;
    uint64_t state, chances_at, plain_at, words_at;

    /* When writing, symbols are only noted until their chances are known. */
    LIST(Chances *) models;
    LIST(uint32_t) symbols; /* each with the number of its model above it */
    BitList plain;          /* what no model could predict */
} Coder;

/* A coder and its models last as long as the arena. */
Coder coder_writing(Arena *arena);
Coder coder_reading(Arena *arena, Bytes bytes);

/* All that was written. */
Bytes coder_finish(Coder *coder);

/* For the functions below. */
Chances *coder_begin_model(Coder *coder);
void coder_write_symbol(Coder *coder, Chances *chances, uint32_t symbol);
void coder_write_bits(Coder *coder, BitList *list, int count, uint32_t value);

static INLINED uint32_t coder_read_bits(const Coder *coder, uint64_t *at, int count) {
    uint64_t bits = 0, first = *at;
    if (first / 8 + sizeof bits <= coder->bytes.size)
        memcpy(&bits, coder->bytes.data + first / 8, sizeof bits);
    *at = first + (unsigned)count;
    return (uint32_t)(bits >> first % 8 & (((uint64_t)1 << count) - 1));
}

/* Up to 32 bits as they are. */
static INLINED uint32_t code_plain(Coder *coder, int count, uint32_t value) {
    if (!coder->is_writing) return coder_read_bits(coder, &coder->plain_at, count);
    value &= ((uint64_t)1 << count) - 1;
    coder_write_bits(coder, &coder->plain, count, value);
    return value;
}

/* Damaged bytes may give any symbol below MOST_SYMBOLS. */
static INLINED uint32_t code_symbol(Coder *coder, Model *model, uint32_t symbol) {
    if (!*model) *model = coder_begin_model(coder);
    if (coder->is_writing) {
        coder_write_symbol(coder, *model, symbol);
        return symbol;
    }
    const uint16_t *starts = (*model)->starts;
    uint32_t slot = coder->state % (1 << CHANCE_BITS);
    for (symbol = (*model)->hints[slot >> (CHANCE_BITS - HINT_BITS)]; slot >= starts[symbol + 1];)
        symbol++;
    uint64_t state =
        (coder->state >> CHANCE_BITS) * (uint32_t)(starts[symbol + 1] - starts[symbol]) +
        (slot - starts[symbol]);
    coder->state = state >> 32 ? state : state << 32 | coder_read_bits(coder, &coder->words_at, 32);
    return symbol;
}

/* A symbol says how many digits it has and what the first two are. The rest are plain. */
static INLINED uint32_t code_number(Coder *coder, Model *model, uint32_t number) {
    int rest = 30 - __builtin_clz(number | 2);
    uint32_t symbol = code_symbol(coder, model, 2 * rest + (number >> rest));
    rest = (int)symbol / 2 - (symbol >= 2);
    return (symbol - 2 * rest) << rest | code_plain(coder, rest, number);
}

/* A number that is expected near `guess`, on either side. */
static INLINED uint32_t code_near(Coder *coder, Model *model, uint32_t guess, uint32_t number) {
    uint32_t difference = number - guess;
    uint32_t folded = code_number(coder, model, difference << 1 ^ -(difference >> 31));
    return guess + (folded >> 1 ^ -(folded & 1));
}
