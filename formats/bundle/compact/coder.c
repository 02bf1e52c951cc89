/* The coder's tables and its bytes, which are little-endian:
 *
 *     u32 start of the plain bits; u32 start of the words; the chances; the plain bits;
 *     the words of rANS, each u32; four bytes more, so that any bits can be read as a u64
 *
 * The chances come in the order of their models' first use. Each has its first and last symbol, and
 * for each symbol between them a level: the logarithm of its count in quarters, or 0 for none. */
#include "formats/bundle/compact/coder.h"

#include "common/count.h"

enum { SYMBOL_BITS = 6, LEVEL_BITS = 7, SLOTS = 1 << CHANCE_BITS };

/* ---- Chances ---- */

static uint64_t weight_of(uint32_t level) {
    return level ? (uint64_t)(4 + (level - 1) % 4) << (level - 1) / 4 : 0;
}

static uint32_t level_of(uint32_t count) {
    uint32_t level = 0;
    while (level + 1 < 1 << LEVEL_BITS &&
           weight_of(level) + weight_of(level + 1) < 8 * (uint64_t)count)
        level++;
    return level;
}

/* Each symbol that occurs gets a slot at least, and the commonest gets what rounding leaves. */
static void share_slots(Chances *chances, const uint8_t levels[MOST_SYMBOLS]) {
    uint64_t total = 0;
    uint32_t shares[MOST_SYMBOLS], left = SLOTS, commonest = 0;
    for (int symbol = 0; symbol < MOST_SYMBOLS; symbol++) total += weight_of(levels[symbol]);
    for (int symbol = 0; symbol < MOST_SYMBOLS; symbol++) {
        uint64_t weight = weight_of(levels[symbol]);
        left -= shares[symbol] = weight ? 1 + weight * (SLOTS - MOST_SYMBOLS) / total : 0;
        if (levels[symbol] > levels[commonest]) commonest = symbol;
    }
    shares[commonest] += left;
    for (uint32_t symbol = 0, hint = 0; symbol < MOST_SYMBOLS; symbol++) {
        chances->starts[symbol + 1] = chances->starts[symbol] + shares[symbol];
        while (hint << (CHANCE_BITS - HINT_BITS) < chances->starts[symbol + 1])
            chances->hints[hint++] = symbol;
    }
}

static void read_chances(Coder *coder, Chances *chances) {
    uint8_t levels[MOST_SYMBOLS] = {0};
    uint32_t first = coder_read_bits(coder, &coder->chances_at, SYMBOL_BITS);
    uint32_t last = coder_read_bits(coder, &coder->chances_at, SYMBOL_BITS);
    for (uint32_t symbol = first; symbol <= last; symbol++)
        levels[symbol] = coder_read_bits(coder, &coder->chances_at, LEVEL_BITS);
    share_slots(chances, levels);
}

static void write_chances(Coder *coder, BitList *out, Chances *chances) {
    uint8_t levels[MOST_SYMBOLS] = {0};
    uint32_t first = 0, last = MOST_SYMBOLS - 1;
    while (!chances->counts[first]) first++;
    while (!chances->counts[last]) last--;
    coder_write_bits(coder, out, SYMBOL_BITS, first);
    coder_write_bits(coder, out, SYMBOL_BITS, last);
    for (uint32_t symbol = first; symbol <= last; symbol++) {
        levels[symbol] = level_of(chances->counts[symbol]);
        coder_write_bits(coder, out, LEVEL_BITS, levels[symbol]);
    }
    share_slots(chances, levels);
}

Chances *coder_begin_model(Coder *coder) {
    Chances *chances = arena_new(coder->arena, Chances);
    chances->number = coder->models.count;
    if (coder->is_writing)
        list_push(coder->arena, &coder->models, chances);
    else
        read_chances(coder, chances);
    return chances;
}

/* ---- Reading ---- */

Coder coder_reading(Arena *arena, Bytes bytes) {
    Coder coder = {false, arena, bytes};
    coder.plain_at = 8 * (uint64_t)coder_read_bits(&coder, &coder.chances_at, 32);
    coder.words_at = 8 * (uint64_t)coder_read_bits(&coder, &coder.chances_at, 32);
    for (int half = 0; half < 2; half++)
        coder.state = coder.state << 32 | coder_read_bits(&coder, &coder.words_at, 32);
    return coder;
}

/* ---- Writing ---- */

Coder coder_writing(Arena *arena) {
    return (Coder){true, arena};
}

void coder_write_bits(Coder *coder, BitList *list, int count, uint32_t value) {
    ByteList *bytes = &list->bytes;
    if (list->spare_bits) bytes->items[bytes->count - 1] |= value << (8 - list->spare_bits);
    int done = list->spare_bits;
    for (; done < count; done += 8) list_push(coder->arena, bytes, (uint8_t)(value >> done));
    list->spare_bits = done - count;
}

void coder_write_symbol(Coder *coder, Chances *chances, uint32_t symbol) {
    chances->counts[symbol]++;
    list_push(coder->arena, &coder->symbols, chances->number * MOST_SYMBOLS + symbol);
}

/* rANS gives back last what it was given first, so the symbols go in from the last. */
static void write_words(Coder *coder, BitList *out) {
    LIST(uint32_t) words = {0};
    uint64_t state = (uint64_t)1 << 32;
    for (size_t i = coder->symbols.count; i-- > 0;) {
        uint32_t noted = coder->symbols.items[i];
        const uint16_t *start =
            &coder->models.items[noted / MOST_SYMBOLS]->starts[noted % MOST_SYMBOLS];
        uint32_t share = start[1] - start[0];
        if (state >> (64 - CHANCE_BITS) >= share) {
            list_push(coder->arena, &words, (uint32_t)state);
            state >>= 32;
        }
        state = (state / share << CHANCE_BITS) + state % share + start[0];
    }
    coder_write_bits(coder, out, 32, state >> 32);
    coder_write_bits(coder, out, 32, (uint32_t)state);
    for (size_t i = words.count; i-- > 0;) coder_write_bits(coder, out, 32, words.items[i]);
}

Bytes coder_finish(Coder *coder) {
    BitList out = {0};
    uint32_t starts[2];
    for (size_t i = 0; i < COUNT_OF(starts); i++) coder_write_bits(coder, &out, 32, 0);
    for (size_t i = 0; i < coder->models.count; i++)
        write_chances(coder, &out, coder->models.items[i]);
    out.spare_bits = 0;
    starts[0] = out.bytes.count;
    for (size_t i = 0; i < coder->plain.bytes.count; i++)
        list_push(coder->arena, &out.bytes, coder->plain.bytes.items[i]);
    starts[1] = out.bytes.count;
    write_words(coder, &out);
    coder_write_bits(coder, &out, 32, 0);
    memcpy(out.bytes.items, starts, sizeof starts);
    return (Bytes){out.bytes.items, out.bytes.count};
}
