/* A cap is filled by winding number, since real pial surfaces pass through themselves and Jainek's
 * test for a back face leaves holes there. A fan of triangles would count the winding too, but its
 * slivers cover the picture many times over; halving each loop keeps most triangles small.
 *
 * The exact trapezoids of parts/section.c would serve too, but they are all slivers, which make a
 * software renderer's frame slower. A slab needs them, as it can have no stencil of its own. */
#include "view/layers/cortex/triangulate.h"

#include <stdlib.h>

static int compare_points(const void *a, const void *b) {
    const Vec3 *p = a, *q = b; /* a segment opens with its start */
    for (int axis = 0; axis < 3; axis++)
        if (p->raw[axis] != q->raw[axis]) return p->raw[axis] < q->raw[axis] ? -1 : 1;
    return 0;
}

typedef struct {
    Segment *segments; /* in the order of their starts */
    bool *is_taken;
    size_t count;
} Pool;

/* Takes a segment that starts at the point; NULL if none is left. */
static const Segment *take_from(Pool *pool, Vec3 point) {
    size_t low = 0, high = pool->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_points(&pool->segments[middle], &point) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < pool->count && compare_points(&pool->segments[low], &point) == 0; low++)
        if (!pool->is_taken[low]) {
            pool->is_taken[low] = true;
            return &pool->segments[low];
        }
    return NULL;
}

static bool chord_fits(const PointList *chain, size_t first, size_t last, float tolerance_mm) {
    const size_t longest = 32; /* bounds the quadratic cost */
    const Vec3 *p = chain->items;
    for (size_t i = first + 1; i < last; i++)
        if (segment_distance((Segment){p[first], p[last]}, p[i]) >= tolerance_mm) return false;
    return last - first <= longest;
}

/* A closed chain ends on its first point, which the loop does not repeat. */
static void add_loop(Arena *arena, Loops *outline, const PointList *chain, float tolerance_mm) {
    size_t last = chain->count - 1;
    for (size_t at = 0, next; at < last; at = next) {
        list_push(arena, &outline->points, chain->items[at]);
        next = at + 1;
        while (next < last && chord_fits(chain, at, next + 1, tolerance_mm)) next++;
    }
    if (compare_points(&chain->items[0], &chain->items[last]) != 0)
        list_push(arena, &outline->points, chain->items[last]);
    list_push(arena, &outline->ends, outline->points.count);
}

static void follow_chain(Arena *arena, Pool *pool, Vec3 start, PointList *chain) {
    chain->count = 0;
    list_push(arena, chain, start);
    for (const Segment *next; (next = take_from(pool, chain->items[chain->count - 1]));)
        list_push(arena, chain, next->to);
}

Loops loops_from_contour(Arena *arena, const SegmentList *contour, float tolerance_mm) {
    SCRATCH(scratch);
    size_t count = contour->count;
    Pool pool = {arena_copy(&scratch, contour->items, count, sizeof(Segment)),
                 arena_array(&scratch, bool, count), count};
    qsort(pool.segments, count, sizeof(Segment), compare_points);
    Vec3 *ends = arena_array(&scratch, Vec3, count);
    for (size_t i = 0; i < count; i++) ends[i] = pool.segments[i].to;
    qsort(ends, count, sizeof *ends, compare_points);

    /* Open chains first, from where no segment ends, so that each is taken whole. */
    Loops outline = {0};
    PointList chain = {0};
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; i < count; i++) {
            Vec3 start = pool.segments[i].from;
            if (pool.is_taken[i]) continue;
            if (round == 0 && bsearch(&start, ends, count, sizeof *ends, compare_points)) continue;
            follow_chain(&scratch, &pool, start, &chain);
            add_loop(arena, &outline, &chain, tolerance_mm);
        }
    return outline;
}

static void add_halves(Arena *arena, const Vec3 *first, const Vec3 *last, PointList *corners) {
    if (last - first < 2) return;
    const Vec3 *middle = first + (last - first) / 2;
    list_push(arena, corners, *first);
    list_push(arena, corners, *middle);
    list_push(arena, corners, *last);
    add_halves(arena, first, middle, corners);
    add_halves(arena, middle, last, corners);
}

void triangulate_by_winding(Arena *arena, const Loops *outline, PointList *corners) {
    const Vec3 *points = outline->points.items;
    for (size_t loop = 0, start = 0; loop < outline->ends.count;
         start = outline->ends.items[loop++])
        add_halves(arena, points + start, points + outline->ends.items[loop] - 1, corners);
}
