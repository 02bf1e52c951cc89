/* Selection of streamlines by a zone, for the box filter of Svetachov 2010, section 5.1.
 *
 * That filter searches a tree of points, and so misses a fibre that steps over a small box. This
 * one bounds segments, and gives exactly what testing every segment would. Its cost is that of the
 * runs along the zone's border: those within are taken without reading their points. */
#include "common/tract_index.h"

#include "common/arena.h"

static size_t groups_of(size_t count, size_t group_size) {
    return (count + group_size - 1) / group_size;
}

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

static size_t at_most(size_t value, size_t limit) {
    return value < limit ? value : limit;
}

static void mark_node(const Query *query, int level, size_t node) {
    size_t span = TRACT_LEAF_RUNS;
    for (int i = 0; i < level; i++) span *= TRACT_NODE_CHILDREN;
    size_t end = at_most((node + 1) * span, query->index->run_count);
    for (size_t i = node * span; i < end; i++) {
        uint8_t *mark = &query->marks[query->index->runs[i].streamline];
        *mark = *mark == query->from ? query->to : *mark;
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
        size_t end = at_most((node + 1) * TRACT_NODE_CHILDREN, start[level] - start[level - 1]);
        for (size_t child = node * TRACT_NODE_CHILDREN; child < end; child++)
            visit(query, level - 1, child);
    }
}

/* A leaf's points lie all over memory, so they are asked for while an earlier leaf is tested. */
static void prefetch_leaf(const Query *query, size_t leaf) {
    size_t end = at_most((leaf + 1) * TRACT_LEAF_RUNS, query->index->run_count);
    for (size_t i = leaf * TRACT_LEAF_RUNS; i < end; i++) {
        TractRun run = query->index->runs[i];
        if (query->marks[run.streamline] != query->from) continue;
        const char *points = (const char *)&query->streamlines->positions[run.first_point];
        __builtin_prefetch(&query->streamlines->offsets[run.streamline + 1]);
        __builtin_prefetch(points);
        __builtin_prefetch(points + (TRACT_RUN_SEGMENTS + 1) * sizeof(Vec3) - 1);
    }
}

static void test_leaf(const Query *query, size_t leaf) {
    size_t end = at_most((leaf + 1) * TRACT_LEAF_RUNS, query->index->run_count);
    for (size_t i = leaf * TRACT_LEAF_RUNS; i < end; i++) {
        TractRun run = query->index->runs[i];
        if (query->marks[run.streamline] == query->from &&
            zone_meets_polyline(query->zone, tract_run_points(query->streamlines, run)))
            query->marks[run.streamline] = query->to;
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
        if (i + 1 < query.border_leaves.count) prefetch_leaf(&query, leaves[i + 1]);
        test_leaf(&query, leaves[i]);
    }
}
