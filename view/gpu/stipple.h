/* A progressive point set on the unit square, whose opposite edges are joined so that it tiles.
 * However many points are taken from its start, they are evenly spread. tools/stipple_points.c
 * makes it when the viewer is built. */
#pragma once

#include "common/vec3.h"

enum { STIPPLE_POINTS = 1 << 16 };

typedef vec2s StipplePoint;

static inline float stipple_distance_squared(StipplePoint a, StipplePoint b) {
    float x = fabsf(a.x - b.x), y = fabsf(a.y - b.y);
    x = min_float(x, 1 - x), y = min_float(y, 1 - y);
    return x * x + y * y;
}

/* In a raster of side * side cells over the square: the cell a few steps from a point's. */
static inline int stipple_cell(StipplePoint point, int side, int right, int up) {
    int column = ((int)(point.x * side) + right) % side, row = ((int)(point.y * side) + up) % side;
    return (row < 0 ? row + side : row) * side + (column < 0 ? column + side : column);
}
