/* Selection of streamlines by a zone, for the box filter of Svetachov 2010, section 5.1.
 *
 * That filter searches a tree of points, and so misses a fibre that steps over a small box. This
 * one bounds segments, and gives exactly what testing every segment would. Its cost is that of the
 * runs along the zone's border: those within are taken without reading their points. */
#include "common/tract_index.h"

#include "common/arena.h"
#include "common/count.h"

enum { LEAVES_AHEAD = 4, CACHE_LINE = 64 };

TractLevels tract_index_levels(size_t run_count) {
    TractLevels levels = {0};
    for (size_t size = groups_of(run_count, TRACT_LEAF_RUNS); size > 0;
         size = size > 1 ? groups_of(size, TRACT_NODE_CHILDREN) : 0) {
        levels.start[levels.count + 1] = levels.start[levels.count] + size;
        levels.count++;
    }
    return levels;
}

bool tract_index_is_valid(const TractIndex *index, const Streamlines *streamlines) {
    TractLevels levels = tract_index_levels(index->run_count);
    if (index->box_count != levels.start[levels.count]) return false;
    for (size_t i = 0; i < index->run_count; i++) {
        TractRun run = index->runs[i];
        if (run.streamline >= streamlines->count ||
            run.first_point >= streamlines->offsets[run.streamline + 1])
            return false;
    }
    return true;
}

typedef struct {
    const TractIndex *index;
    const Streamlines *streamlines;
    const Zone *zone;
    TractLevels levels;
    uint8_t from, to, *marks;
    Arena *arena;
    LIST(size_t) border_leaves;
} Query;

static void mark_node(const Query *query, int level, size_t node) {
    size_t span = TRACT_LEAF_RUNS;
    for (int i = 0; i < level; i++) span *= TRACT_NODE_CHILDREN;
    size_t end = min_size((node + 1) * span, query->index->run_count);
    const TractRun *runs = query->index->runs;
    uint8_t *marks = query->marks, from = query->from, change = from ^ query->to;
    for (size_t i = node * span; i < end; i++) {
        uint8_t *mark = &marks[runs[i].streamline];
        *mark ^= (*mark == from) * change; /* without a branch, which would be mispredicted */
    }
}

static void visit(Query *query, int level, size_t node) {
    const size_t *start = query->levels.start;
    Overlap overlap = zone_overlap(query->zone, query->index->boxes[start[level] + node]);
    if (overlap == OVERLAP_NONE) return;
    if (overlap == OVERLAP_WHOLE) {
        mark_node(query, level, node);
    } else if (level == 0) {
        list_push(query->arena, &query->border_leaves, node);
    } else {
        size_t end = min_size((node + 1) * TRACT_NODE_CHILDREN, start[level] - start[level - 1]);
        for (size_t child = node * TRACT_NODE_CHILDREN; child < end; child++)
            visit(query, level - 1, child);
    }
}

/* Reads a leaf's sketches. One that meets `inner` surely meets the zone, and one that misses
 * `outer` surely does not. */
typedef struct {
    Vec3 origin, step_mm;
    Zone inner, outer;
    bool has_inner;
} SketchJudge;

static void prepare_judge(const Zone *zone, Box leaf, SketchJudge *judge) {
    const float rounding_mm = 0.005f; /* of floats, at the largest coordinates */
    judge->origin = leaf.low;
    judge->step_mm = tract_sketch_step_mm(leaf);
    float margin_mm = vec3_length(judge->step_mm) / 2 + rounding_mm;
    judge->outer = zone_around(zone, margin_mm);
    judge->has_inner = zone_within(zone, margin_mm, &judge->inner);
}

/* Most runs that meet a zone have a point in it. There are no branches, for none is foreseeable. */
static inline bool shape_holds(const Zone *shape, Vec3 p) {
    Box box = shape->bounds;
    Vec3 offset = vec3_sub(p, shape->sphere.center);
    if (shape->kind == ZONE_SPHERE)
        return vec3_dot(offset, offset) <= shape->sphere.radius * shape->sphere.radius;
    Vec3 out = vec3_max(vec3_sub(box.low, p), vec3_sub(p, box.high));
    return max_float(out.x, max_float(out.y, out.z)) <= 0;
}

static inline Vec3 sketch_point(const SketchJudge *judge, const uint8_t steps[3]) {
    return vec3_add(judge->origin, vec3_of(steps[0] * judge->step_mm.x, steps[1] * judge->step_mm.y,
                                           steps[2] * judge->step_mm.z));
}

static bool run_meets_zone(const Query *query, const SketchJudge *judge, size_t run) {
    Vec3 points[TRACT_RUN_SEGMENTS + 1];
    int inside = 0;
    Box around = box_empty();
#pragma GCC unroll 8
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i] = sketch_point(judge, query->index->sketches[run].steps[i]);
        inside += shape_holds(&judge->inner, points[i]);
        around = box_with_point(around, points[i]);
    }
    if (judge->has_inner && inside) return true;
    if (zone_overlap(&judge->outer, around) == OVERLAP_NONE) return false;

    Polyline sketched = {points, COUNT_OF(points)};
    if (!zone_meets_polyline(&judge->outer, sketched)) return false;
    return (judge->has_inner && zone_meets_polyline(&judge->inner, sketched)) ||
           zone_meets_polyline(query->zone,
                               tract_run_points(query->streamlines, query->index->runs[run]));
}

static void test_leaf(const Query *query, size_t leaf) {
    size_t open[TRACT_LEAF_RUNS] = {0}, open_count = 0;
    const TractRun *runs = query->index->runs;
    size_t end = min_size((leaf + 1) * TRACT_LEAF_RUNS, query->index->run_count);
    for (size_t run = leaf * TRACT_LEAF_RUNS; run < end; run++) {
        open[open_count] = run;
        open_count += query->marks[runs[run].streamline] == query->from;
    }
    if (open_count == 0) return;
    SketchJudge judge;
    prepare_judge(query->zone, query->index->boxes[leaf], &judge);
    for (size_t i = 0; i < open_count; i++)
        if (run_meets_zone(query, &judge, open[i]))
            query->marks[runs[open[i]].streamline] = query->to;
}

static void prefetch_leaf(const TractIndex *index, size_t leaf) {
    size_t end = min_size((leaf + 1) * TRACT_LEAF_RUNS, index->run_count);
    for (size_t run = leaf * TRACT_LEAF_RUNS; run < end; run += CACHE_LINE / sizeof(TractSketch)) {
        __builtin_prefetch(&index->runs[run]);
        __builtin_prefetch(&index->sketches[run]);
    }
}

void tract_index_mark(const TractIndex *index, const Streamlines *streamlines, const Zone *zone,
                      uint8_t from, uint8_t to, uint8_t *marks) {
    if (index->run_count == 0) return;
    SCRATCH(scratch);
    Query query = {index, streamlines, zone,  tract_index_levels(index->run_count),
                   from,  to,          marks, &scratch};
    visit(&query, query.levels.count - 1, 0);

    /* The border comes last, when most of its streamlines are marked already. */
    const size_t *leaves = query.border_leaves.items;
    for (size_t i = 0; i < query.border_leaves.count; i++) {
        if (i + LEAVES_AHEAD < query.border_leaves.count)
            prefetch_leaf(index, leaves[i + LEAVES_AHEAD]);
        test_leaf(&query, leaves[i]);
    }
}
