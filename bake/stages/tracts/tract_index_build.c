/* Builds the index of common/tract_index.h, as a packed R-tree.
 *
 * The runs are sorted along a Z-order curve through six dimensions, the two corners of their
 * boxes, so that a leaf holds runs alike in direction as well as in place, and its box is little
 * larger than theirs. It costs one sort, and half of the points' size. */
#include "bake/stages/tracts/tract_index_build.h"

#include <stdlib.h>

enum { KEY_BITS_PER_COORDINATE = 10 };

typedef struct {
    uint64_t key;
    TractRun run;
} KeyedRun;

static Box run_box(const Streamlines *streamlines, TractRun run) {
    Polyline line = tract_run_points(streamlines, run);
    return box_of_points(line.points, line.count);
}

static uint64_t z_order(Box box, Box bounds) {
    const float last_cell = (1 << KEY_BITS_PER_COORDINATE) - 1;
    float cells_per_mm = last_cell / box_longest_side(bounds);
    uint64_t key = 0;
    for (int dimension = 0; dimension < 6; dimension++) {
        Vec3 corner = vec3_sub(dimension < 3 ? box.low : box.high, bounds.low);
        uint64_t cell =
            (uint64_t)clamp_float(corner.raw[dimension % 3] * cells_per_mm, 0, last_cell);
        for (int bit = 0; bit < KEY_BITS_PER_COORDINATE; bit++)
            key |= (cell >> bit & 1) << (6 * bit + dimension);
    }
    return key;
}

static int by_key(const void *first, const void *second) {
    const KeyedRun *a = first, *b = second;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->run.first_point > b->run.first_point) - (a->run.first_point < b->run.first_point);
}

static TractRun *sorted_runs(Arena *arena, const Streamlines *streamlines, size_t *count) {
    SCRATCH(scratch);
    size_t point_count = streamlines_point_count(streamlines);
    KeyedRun *keyed =
        arena_array(&scratch, KeyedRun, point_count / TRACT_RUN_SEGMENTS + streamlines->count);
    *count = 0;
    for (uint32_t s = 0; s < streamlines->count; s++) {
        uint64_t first = streamlines->offsets[s];
        do {
            keyed[(*count)++].run = (TractRun){s, (uint32_t)first};
            first += TRACT_RUN_SEGMENTS;
        } while (first + 1 < streamlines->offsets[s + 1]);
    }

    Box bounds = box_of_points(streamlines->positions, point_count);
#pragma omp parallel for
    for (size_t i = 0; i < *count; i++)
        keyed[i].key = z_order(run_box(streamlines, keyed[i].run), bounds);
    qsort(keyed, *count, sizeof *keyed, by_key);

    TractRun *runs = arena_array(arena, TractRun, *count);
    for (size_t i = 0; i < *count; i++) runs[i] = keyed[i].run;
    return runs;
}

static TractSketch sketch_of(Polyline run, Box leaf) {
    TractSketch sketch;
    Vec3 step_mm = tract_sketch_step_mm(leaf);
    for (size_t i = 0; i < COUNT_OF(sketch.steps); i++) {
        Vec3 offset = vec3_sub(run.points[i < run.count ? i : run.count - 1], leaf.low);
        for (int axis = 0; axis < 3; axis++)
            sketch.steps[i][axis] =
                (uint8_t)clamp_float(offset.raw[axis] / step_mm.raw[axis] + 0.5f, 0, UINT8_MAX);
    }
    return sketch;
}

TractIndex tract_index_build(Arena *arena, const Streamlines *streamlines) {
    size_t run_count;
    const TractRun *runs = sorted_runs(arena, streamlines, &run_count);
    TractLevels levels = tract_index_levels(run_count);
    size_t box_count = levels.start[levels.count];

    Box *boxes = arena_array(arena, Box, box_count);
    for (size_t i = 0; i < box_count; i++) boxes[i] = box_empty();
    TractSketch *sketches = arena_array(arena, TractSketch, run_count);
#pragma omp parallel for
    for (size_t first = 0; first < run_count; first += TRACT_LEAF_RUNS) {
        Box *leaf = &boxes[first / TRACT_LEAF_RUNS];
        size_t end = first + TRACT_LEAF_RUNS < run_count ? first + TRACT_LEAF_RUNS : run_count;
        for (size_t i = first; i < end; i++)
            *leaf = box_union(*leaf, run_box(streamlines, runs[i]));
        for (size_t i = first; i < end; i++)
            sketches[i] = sketch_of(tract_run_points(streamlines, runs[i]), *leaf);
    }
    for (int level = 0; level + 1 < levels.count; level++) {
        size_t first = levels.start[level], end = levels.start[level + 1];
        for (size_t i = first; i < end; i++) {
            Box *parent = &boxes[end + (i - first) / TRACT_NODE_CHILDREN];
            *parent = box_union(*parent, boxes[i]);
        }
    }
    return (TractIndex){runs, sketches, boxes, run_count, box_count};
}
