/* Vectors of LANE_COUNT floats, which the including file sets to 16 (AVX-512), 8 (AVX2) or 4 (any
 * processor). Every operation is exact or correctly rounded, so the width changes no result. */
#pragma once

#include <stdint.h>

#include "common/vec3.h"

typedef float Lanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));
typedef int32_t IntLanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));
typedef uint32_t BitLanes __attribute__((vector_size(4 * LANE_COUNT), may_alias));

/* The vector at a place in an array of floats that starts on a 64-byte boundary. */
#define LANES(place) (*(Lanes *)&(place))
#define INT_LANES(place) (*(IntLanes *)&(place))

/* The same at any place. */
typedef Lanes LooseLanes __attribute__((aligned(4)));
typedef BitLanes LooseBitLanes __attribute__((aligned(4)));
#define LANES_FROM(place) (*(LooseLanes *)&(place))
#define BITS_FROM(place) (*(LooseBitLanes *)&(place))

#if LANE_COUNT == 16

#include <immintrin.h>
#define lanes_min _mm512_min_ps
#define lanes_max _mm512_max_ps
#define lanes_sqrt _mm512_sqrt_ps

static inline uint32_t lanes_sign_bits(IntLanes a) {
    return _mm512_movepi32_mask((__m512i)a);
}

static inline uint32_t lanes_union(BitLanes a) {
    return _mm512_reduce_or_epi32((__m512i)a);
}

#elif LANE_COUNT == 8

#include <immintrin.h>
#define lanes_min _mm256_min_ps
#define lanes_max _mm256_max_ps
#define lanes_sqrt _mm256_sqrt_ps

static inline uint32_t lanes_sign_bits(IntLanes a) {
    return _mm256_movemask_ps((__m256)a);
}

static inline uint32_t lanes_union(BitLanes a) {
    __m128i half = _mm256_castsi256_si128((__m256i)a) | _mm256_extracti128_si256((__m256i)a, 1);
    half |= _mm_unpackhi_epi64(half, half);
    return _mm_cvtsi128_si32(half | _mm_srli_epi64(half, 32));
}

#else

/* Comparisons give -1 or 0 in each lane. */
static inline Lanes lanes_choose(IntLanes condition, Lanes yes, Lanes no) {
    return (Lanes)((condition & (IntLanes)yes) | (~condition & (IntLanes)no));
}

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

/* The bits that are set in any lane. */
static inline uint32_t lanes_union(BitLanes a) {
    return a[0] | a[1] | a[2] | a[3];
}

#endif

static inline Lanes lanes_of(float value) {
    return value - (Lanes){0};
}

static inline Lanes lanes_abs(Lanes a) {
    return (Lanes)((IntLanes)a & INT32_MAX);
}

static inline Lanes lanes_least(const Lanes a[3]) {
    return lanes_min(lanes_min(a[0], a[1]), a[2]);
}

static inline Lanes lanes_greatest(const Lanes a[3]) {
    return lanes_max(lanes_max(a[0], a[1]), a[2]);
}

/* `a`, negated where `sign` is negative. */
static inline Lanes lanes_flip(Lanes a, Lanes sign) {
    return (Lanes)((IntLanes)a ^ ((IntLanes)sign & INT32_MIN));
}

/* A Vec3 in each lane. */
typedef struct {
    Lanes x, y, z;
} VecLanes;

static inline VecLanes vec_lanes_of(Vec3 a) {
    return (VecLanes){lanes_of(a.x), lanes_of(a.y), lanes_of(a.z)};
}

static inline Lanes vec_lanes_dot(VecLanes a, VecLanes b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline VecLanes vec_lanes_cross(VecLanes a, VecLanes b) {
    return (VecLanes){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
