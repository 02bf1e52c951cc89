/* Streamlines: the polylines that a fibre tract is made of. */
#pragma once

#include "common/geometry.h"

/* The unit in which the worth of a point is stored: how far its line strays without it. */
#define STREAMLINE_ERROR_STEP_MM 0.02f

/* A view of arrays that someone else owns. Streamline s has the points from offsets[s] up to
 * offsets[s + 1], and at least one. */
typedef struct {
    const Vec3 *positions;
    const uint64_t *offsets;
    uint32_t count;
} Streamlines;

typedef struct {
    const Vec3 *points;
    size_t count;
} Polyline;

static inline size_t streamlines_point_count(const Streamlines *streamlines) {
    return streamlines->offsets[streamlines->count];
}

static inline Polyline streamlines_at(const Streamlines *streamlines, size_t streamline) {
    const uint64_t *offsets = streamlines->offsets + streamline;
    return (Polyline){streamlines->positions + offsets[0], offsets[1] - offsets[0]};
}
