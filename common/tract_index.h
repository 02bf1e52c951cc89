/* Finds the streamlines that pass through a zone, without visiting the others.
 *
 * Each streamline is cut into runs of a few segments, and the runs are sorted so that neighbours
 * in the array lie alike in space. Over them stands a tree of boxes that needs no links: a leaf
 * bounds TRACT_LEAF_RUNS runs in a row, and every other node TRACT_NODE_CHILDREN nodes in a row
 * of the level below. The boxes are stored level by level, the leaves first.
 *
 * A leaf's points lie all over memory, so each run also has a sketch: its points rounded to a byte
 * for each coordinate. That settles all but the closest calls. */
#pragma once

#include "common/zone.h"

enum { TRACT_RUN_SEGMENTS = 4, TRACT_LEAF_RUNS = 16, TRACT_NODE_CHILDREN = 8 };

/* The layout of a uint32 [R,2] dataset. */
typedef struct {
    uint32_t streamline, first_point;
} TractRun;

/* The layout of a uint8 [R,5,3] dataset. The steps divide the leaf's box, from 0 to 255, and a
 * short run repeats its last point. */
typedef struct {
    uint8_t steps[TRACT_RUN_SEGMENTS + 1][3];
} TractSketch;

static inline Vec3 tract_sketch_step_mm(Box leaf) {
    return vec3_scale(box_size(leaf), 1.0f / UINT8_MAX);
}

typedef struct {
    const TractRun *runs;
    const TractSketch *sketches;
    const Box *boxes;
    size_t run_count, box_count;
} TractIndex;

/* Level l has the boxes from start[l] up to start[l + 1]. The last level is the root alone. */
typedef struct {
    size_t start[24];
    int count;
} TractLevels;

TractLevels tract_index_levels(size_t run_count);

static inline Polyline tract_run_points(const Streamlines *streamlines, TractRun run) {
    size_t left = streamlines->offsets[run.streamline + 1] - run.first_point;
    return (Polyline){streamlines->positions + run.first_point,
                      left < TRACT_RUN_SEGMENTS + 1 ? left : TRACT_RUN_SEGMENTS + 1};
}

/* Whether a query can read nothing outside the arrays. */
bool tract_index_is_valid(const TractIndex *index, const Streamlines *streamlines);

/* `marks` has one byte for each streamline. Those that are `from` become `to` if the streamline
 * meets the zone; the others are left alone, and cost next to nothing. */
void tract_index_mark(const TractIndex *index, const Streamlines *streamlines, const Zone *zone,
                      uint8_t from, uint8_t to, uint8_t *marks);
