/* Codes the numbers of an array one by one. Each has a code, a whole number that rises with its
 * value. How far that is from the code of a guess is coded under a model that is chosen by the miss
 * that was expected. Both directions must round alike on every machine, so guesses are made with
 * IEEE's basic operations alone. */
#pragma once

#include "formats/bundle/compact/codec.h"

enum { CONTEXTS = 72 };

typedef struct {
    Coder *coder;
    DataType type; /* of at most four bytes */
    float step;    /* as in the recipe */
    int dropped_bits;
    void *data;
    size_t count, columns;

    bool is_floating; /* its codes are the bits of floats, and so lie further apart as they grow */
    float codes_in_one; /* if it is floating, about so many lie between 1 and 2 */
    Model models[CONTEXTS];
} Items;

/* In scan.c. Labels name things, and so are never between their neighbours. */
void code_scan(Items *items, const Dataset *dataset, bool are_labels);

static inline uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline float tamed(float value) {
    return fabsf(value) < 1e15f ? value : 0;
}

/* Bits are dropped by rounding away from 0, so that no value falls below a threshold. */
static inline uint32_t code_of_bits(const Items *items, uint32_t bits) {
    uint32_t size = ((bits & INT32_MAX) + (1u << items->dropped_bits) - 1) >> items->dropped_bits;
    return size ^ -(bits >> 31);
}

static inline uint32_t bits_of_code(const Items *items, uint32_t code) {
    return (code ^ -(code >> 31)) << items->dropped_bits | (code & 1u << 31);
}

static INLINED uint32_t code_of_guess(const Items *items, float guess) {
    if (items->is_floating) return code_of_bits(items, bits_of(tamed(guess)));
    float steps = guess * items->codes_in_one;
    return fabsf(steps) < 2e9f ? (uint32_t)(int32_t)(steps + copysignf(0.5f, steps)) : 0;
}

/* For writing; 0 when reading. Rounding keeps a value's sign, since that may say which side of a
 * border it is on. Whole numbers are rounded away from 0, like dropped bits. */
static INLINED uint32_t load_code(const Items *items, size_t i) {
    if (!items->coder->is_writing) return 0;
    if (items->type != TYPE_F32) {
        double whole = type_load(items->type, (char *)items->data + i * type_size(items->type));
        if (items->step > 0) whole = copysign(ceil(fabs(whole) / items->step), whole);
        return (uint32_t)(int64_t)whole;
    }
    if (items->is_floating) return code_of_bits(items, ((uint32_t *)items->data)[i]);
    float value = ((float *)items->data)[i];
    uint32_t code = code_of_guess(items, value);
    return code ? code : (uint32_t)((value > 0) - (value < 0));
}

/* Returns the value as a finite number. */
static INLINED float store_code(Items *items, size_t i, uint32_t code) {
    if (items->type == TYPE_F32) {
        uint32_t bits = items->is_floating ? bits_of_code(items, code)
                                           : bits_of((float)(int32_t)code * items->step);
        memcpy((float *)items->data + i, &bits, sizeof bits);
        return tamed(float_of(bits));
    }
    if (items->type == TYPE_I16) {
        int64_t whole = (int64_t)(int32_t)code * (int)items->step;
        if (items->step > 0)
            code = whole < -INT16_MAX ? -INT16_MAX : whole > INT16_MAX ? INT16_MAX : (int)whole;
        return ((int16_t *)items->data)[i] = (int16_t)code;
    }
    if (items->type == TYPE_U8) return ((uint8_t *)items->data)[i] = (uint8_t)code;
    if (items->type == TYPE_I8) return ((int8_t *)items->data)[i] = (int8_t)code;
    if (items->type == TYPE_U16) return ((uint16_t *)items->data)[i] = (uint16_t)code;
    return (float)(((int32_t *)items->data)[i] = (int32_t)code);
}

/* Two models for each doubling of the expected miss, counted in codes. */
static INLINED Model *model_for(Items *items, float guess, float expected_miss) {
    float codes = expected_miss * items->codes_in_one;
    if (items->is_floating) codes /= fabsf(tamed(guess)) + 1e-13f;
    uint32_t context = (bits_of(codes + 0.25f) - bits_of(0.25f)) >> 22;
    return &items->models[context < CONTEXTS ? context : CONTEXTS - 1];
}

/* Returns its code, which is not yet stored. */
static INLINED uint32_t code_item(Items *items, size_t i, float guess, float expected_miss) {
    return code_near(items->coder, model_for(items, guess, expected_miss),
                     code_of_guess(items, guess), load_code(items, i));
}
