/* The rays of a vertex, in its own frame: z is the normal. All vertices share them, so whatever
 * picks out rays by direction is worked out once, as sets of bits. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum {
    BUNDLE_RAYS = 16, /* neighbours on the sky */
    FAN_BUNDLES = 64,
    FAN_RAYS = FAN_BUNDLES * BUNDLE_RAYS,
    ELEVATION_STEPS = 64,
    AZIMUTH_STEPS = 128
};

typedef union {
    _Alignas(64) uint16_t bundle[FAN_BUNDLES];
    uint64_t word[FAN_RAYS / 64];
} RaySet;

/* Up to FAN_RAYS rays. The two angles are measured along a square, which needs no arc tangent:
 * elevation is z / (z + |(x, y)|), and azimuth grows by a quarter with each quadrant, as
 * |y| / (|x| + |y|) does in the first. */
typedef struct {
    RaySet all;
    RaySet lower_than[ELEVATION_STEPS + 1];
    RaySet swept_by[2 * AZIMUTH_STEPS + 1]; /* the second turn takes the rays out again */

    float slope[2][FAN_RAYS]; /* x / z and y / z */

    /* A cone around each bundle: its axis, and the sine of its half angle. */
    float cone_axis[3][FAN_BUNDLES], cone_spread[FAN_BUNDLES];
} RayFan;

/* Cosine-weighted unit directions, ordered so that each run of BUNDLE_RAYS is compact. */
Vec3 *rays_directions(Arena *arena, int count);

RayFan *rays_fan(Arena *arena, const Vec3 *directions, int count);
