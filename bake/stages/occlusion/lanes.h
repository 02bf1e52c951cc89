/* Vectors of LANE_COUNT floats, which the including file sets to 16 (AVX-512), 8 (AVX2) or 4 (any
 * processor). Every operation is exact or correctly rounded, so the width changes no result. */
#pragma once

#include "bake/stages/occlusion/rays.h"

typedef float Lanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));
typedef int32_t IntLanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));
typedef uint32_t BitLanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));

/* The vector at a place in an array of floats that starts on a 64-byte boundary. */
#define LANES(place) (*(Lanes *)&(place))
#define INT_LANES(place) (*(IntLanes *)&(place))
#define BIT_LANES(place) (*(BitLanes *)&(place))

/* Comparisons give -1 or 0 in each lane. */
static inline Lanes lanes_choose(IntLanes condition, Lanes yes, Lanes no) {
    return (Lanes)((condition & (IntLanes)yes) | (~condition & (IntLanes)no));
}

#if LANE_COUNT == 16

#include <immintrin.h>
#define lanes_min _mm512_min_ps
#define lanes_max _mm512_max_ps
#define lanes_sqrt _mm512_sqrt_ps

static inline uint32_t lanes_sign_bits(IntLanes a) {
    return _mm512_movepi32_mask((__m512i)a);
}

static inline uint32_t lanes_halves_in_use(IntLanes a) {
    return _mm512_test_epi16_mask((__m512i)a, (__m512i)a);
}

#elif LANE_COUNT == 8

#include <immintrin.h>
#define lanes_min _mm256_min_ps
#define lanes_max _mm256_max_ps
#define lanes_sqrt _mm256_sqrt_ps

static inline uint32_t lanes_sign_bits(IntLanes a) {
    return _mm256_movemask_ps((__m256)a);
}

static inline uint32_t lanes_halves_in_use(IntLanes a) {
    __m256i empty = _mm256_cmpeq_epi16((__m256i)a, _mm256_setzero_si256());
    __m128i low = _mm256_castsi256_si128(empty), high = _mm256_extracti128_si256(empty, 1);
    return _mm_movemask_epi8(_mm_packs_epi16(low, high)) ^ 0xffff;
}

#else

/* Like the instructions above, these give `b` if either is NaN. */
static inline Lanes lanes_min(Lanes a, Lanes b) {
    return lanes_choose(a < b, a, b);
}

static inline Lanes lanes_max(Lanes a, Lanes b) {
    return lanes_choose(a > b, a, b);
}

static inline Lanes lanes_sqrt(Lanes a) {
    return (Lanes){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

/* A bit for each lane that is negative. */
static inline uint32_t lanes_sign_bits(IntLanes a) {
    IntLanes bits = (a >> 31) & (IntLanes){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

/* A bit for each 16-bit half of a lane that is not zero. */
static inline uint32_t lanes_halves_in_use(IntLanes a) {
    IntLanes low = ((a & 0xffff) != 0) & (IntLanes){1, 4, 16, 64};
    IntLanes bits = low | (((a >> 16) != 0) & (IntLanes){2, 8, 32, 128});
    return bits[0] | bits[1] | bits[2] | bits[3];
}

#endif

static inline Lanes lanes_of(float value) {
    return value - (Lanes){0};
}

static inline Lanes lanes_abs(Lanes a) {
    return (Lanes)((IntLanes)a & INT32_MAX);
}

/* A bit for each lane that is above zero. */
static inline uint32_t lanes_positive_bits(Lanes a) {
    return lanes_sign_bits((IntLanes)(0 - a));
}

/* `a`, negated where `sign` is negative. */
static inline Lanes lanes_flip(Lanes a, Lanes sign) {
    return (Lanes)((IntLanes)a ^ ((IntLanes)sign & INT32_MIN));
}

/* A Vec3 in each lane. */
typedef struct {
    Lanes x, y, z;
} VecLanes;

static inline VecLanes vec_lanes_sub(VecLanes a, VecLanes b) {
    return (VecLanes){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Lanes vec_lanes_dot(VecLanes a, VecLanes b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Lanes vec_lanes_along(VecLanes a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline VecLanes vec_lanes_cross(VecLanes a, VecLanes b) {
    return (VecLanes){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
