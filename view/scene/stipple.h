/* A progressive point set on the unit square, whose opposite edges are joined so that it tiles.
 * However many points are taken from its start, they are evenly spread, and always the same. */
#pragma once

#include <stdint.h>

#include "common/arena.h"
#include "common/volume.h"

enum { STIPPLE_MOST_POINTS = 1 << 16 };

typedef struct {
    float x, y;
} StipplePoint;

/* Start from {0}. `points` has room for the most. */
typedef struct {
    StipplePoint *points;
    int count;
    uint64_t seed;
} Stipple;

/* Adds points until there are at least `count`. */
void stipple_grow(Arena *arena, Stipple *stipple, int count);

/* Fills a raster of side * side cells over the square with the nearest of the first `count` points.
 * A cell that is farther from all of them than a dot can reach may name any. */
void stipple_find_nearest(const Stipple *stipple, int count, int side, uint16_t *nearest);

/* The value of white matter in a T1 image of a brain or a head, which is left free of dots. */
int stipple_white_matter(const ByteVolume *anatomy);
