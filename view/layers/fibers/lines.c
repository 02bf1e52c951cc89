/* The lines to draw for the shown fibres, the zones' outlines, and the ends on the cortex. */
#include "view/layers/fibers/fibers.h"

enum { RANK_COUNT = 256, CIRCLE_STEPS = 64 };

static const uint8_t *point_errors(const Fibers *fibers, Fiber fiber) {
    const Tract *tract = fibers_tract_of(fibers, fiber);
    return tract->point_error + tract->streamlines.offsets[fiber.streamline];
}

static uint8_t rank_of(const Fibers *fibers, Fiber fiber) {
    return fibers_tract_of(fibers, fiber)->rank[fiber.streamline];
}

static size_t kept_point_count(const Fibers *fibers, Fiber fiber, int tolerance) {
    const uint8_t *errors = point_errors(fibers, fiber);
    size_t kept = 0, count = fibers_points_of(fibers, fiber).count;
    for (size_t i = 0; i < count; i++) kept += errors[i] > tolerance;
    return kept;
}

FiberList fiber_lines_thin(Arena *arena, const Fibers *fibers, FiberDetail detail) {
    const FiberList *shown = &fibers->shown;
    size_t start[RANK_COUNT + 1] = {0};
    for (size_t i = 0; i < shown->count; i++) start[rank_of(fibers, shown->items[i]) + 1]++;
    for (int rank = 0; rank < RANK_COUNT; rank++) start[rank + 1] += start[rank];
    FiberList sorted = {arena_array(arena, Fiber, shown->count)};
    for (size_t i = 0; i < shown->count; i++)
        sorted.items[start[rank_of(fibers, shown->items[i])]++] = shown->items[i];

    size_t points = 0;
    while (sorted.count < shown->count && sorted.count < (size_t)fibers->settings->fiber_limit &&
           points <= detail.most_points) {
        if (detail.most_points)
            points += kept_point_count(fibers, sorted.items[sorted.count], detail.tolerance);
        sorted.count++;
    }
    return sorted;
}

/* Places along a fibre are counted in segments: 2.5 is halfway from point 2 to point 3. */
typedef struct {
    double from, to;
} Span;

typedef struct {
    Polyline line;
    const uint8_t *errors;
    int tolerance;
    LineSink sink;
    Vec3 *room; /* for the fibre's points and two more */
} Tracer;

static Vec3 point_at(Polyline line, double place) {
    size_t before = (size_t)place;
    if (before + 1 >= line.count) return line.points[line.count - 1];
    return vec3_mix(line.points[before], line.points[before + 1], (float)(place - (double)before));
}

static void trace_span(const Tracer *tracer, Span span) {
    if (span.to <= span.from) return;
    size_t count = 0;
    tracer->room[count++] = point_at(tracer->line, span.from);
    for (size_t i = (size_t)span.from + 1; (double)i < span.to; i++)
        if (tracer->errors[i] > tracer->tolerance) tracer->room[count++] = tracer->line.points[i];
    tracer->room[count++] = point_at(tracer->line, span.to);
    tracer->sink.take(tracer->sink.context, (Polyline){tracer->room, count});
}

/* Where segment `i` of the fibre lies inside a zone; false if it does not. */
static bool segment_inside(Polyline line, size_t i, const Zone *zone, Span *span) {
    Stretch inside;
    if (!zone_clip_segment(zone, (Segment){line.points[i], line.points[i + 1]}, &inside))
        return false;
    *span = (Span){(double)i + inside.enter, (double)i + inside.leave};
    return true;
}

static void trace_inside(const Tracer *tracer, const Zone *zone) {
    Span stretch = {0, -1}, inside;
    for (size_t i = 0; i + 1 < tracer->line.count; i++) {
        if (!segment_inside(tracer->line, i, zone, &inside)) continue;
        if (inside.from > stretch.to) {
            trace_span(tracer, stretch);
            stretch.from = inside.from;
        }
        stretch.to = inside.to;
    }
    trace_span(tracer, stretch);
}

static Span widened_by_zone(Span span, Polyline line, const Zone *zone) {
    Span inside;
    for (size_t i = 0; i + 1 < line.count; i++)
        if (segment_inside(line, i, zone, &inside))
            span = (Span){fmin(span.from, inside.from), fmax(span.to, inside.to)};
    return span;
}

void fiber_lines_trace(const Fibers *fibers, Fiber fiber, int tolerance, LineSink sink) {
    SCRATCH(scratch);
    Polyline line = fibers_points_of(fibers, fiber);
    Tracer tracer = {line, point_errors(fibers, fiber), tolerance, sink,
                     arena_array(&scratch, Vec3, line.count + 2)};
    int show = fibers->settings->fiber_show;
    Span between = {INFINITY, 0};
    bool has_zone = false;
    for (int z = 0; show != FIBERS_WHOLE && z < fibers->zone_count; z++) {
        if (fibers->settings->fiber_zone.items[z].excludes) continue;
        if (show == FIBERS_BETWEEN)
            between = widened_by_zone(between, line, &fibers->zones[z]);
        else
            trace_inside(&tracer, &fibers->zones[z]);
        has_zone = true;
    }
    trace_span(&tracer, has_zone ? between : (Span){0, (double)line.count - 1});
}

void fiber_lines_outline(const Zone *zone, LineSink sink) {
    for (int n = 0; zone->kind == ZONE_BOX && n < BOX_EDGES; n++) {
        Segment edge = box_edge(zone->bounds, n);
        sink.take(sink.context, (Polyline){(Vec3[]){edge.from, edge.to}, 2});
    }
    for (int axis = 0; zone->kind == ZONE_SPHERE && axis < 3; axis++) {
        Vec3 circle[CIRCLE_STEPS + 1];
        for (int step = 0; step <= CIRCLE_STEPS; step++) {
            float angle = (float)(2 * PI * step / CIRCLE_STEPS);
            circle[step] = zone->sphere.center;
            circle[step].raw[(axis + 1) % 3] += zone->sphere.radius * cosf(angle);
            circle[step].raw[(axis + 2) % 3] += zone->sphere.radius * sinf(angle);
        }
        sink.take(sink.context, (Polyline){circle, COUNT_OF(circle)});
    }
}

/* ---- Ends ---- */

/* Tracking stops under the grey matter. An end farther from the surface than this, as in the
 * brain stem or the thalamus, is not an end on the cortex. */
static const float FARTHEST_FROM_SURFACE_MM = 6;

static void add_end(Arena *arena, Fibers *fibers, const KdTree *trees[SIDE_COUNT], Fiber fiber,
                    Vec3 point, Vec3 direction) {
    FiberEnd end = {fiber, direction, SIDE_COUNT};
    float nearest_mm = FARTHEST_FROM_SURFACE_MM;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        MeshPoint found;
        if (!trees[side] || !kdtree_is_within(trees[side], point, nearest_mm) ||
            !kdtree_nearest(trees[side], point, &found))
            continue;
        nearest_mm = found.distance;
        end.side = side;
        for (int c = 0; c < 3; c++) {
            end.corner[c] = trees[side]->mesh.faces[found.face].corner[c];
            end.weight[c] = found.weight[c];
        }
    }
    if (end.side != SIDE_COUNT) list_push(arena, &fibers->ends, end);
}

bool fiber_ends_find(Arena *arena, Fibers *fibers, Error *error) {
    SCRATCH(scratch);
    const KdTree *trees[SIDE_COUNT];
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!subject_tree(fibers->scene->subject, side, BOUNDARY_OUTER, &trees[side], error))
            return false;
    if (!trees[SIDE_LEFT] && !trees[SIDE_RIGHT])
        return fail_usage(error, "fiber-show: the bundle has no cortex to put the ends on");

    FiberList thinned = fiber_lines_thin(&scratch, fibers, (FiberDetail){0});
    for (size_t i = 0; i < thinned.count; i++) {
        Polyline line = fibers_points_of(fibers, thinned.items[i]);
        Vec3 first = line.points[0], last = line.points[line.count - 1];
        Vec3 direction = vec3_unit(vec3_sub(last, first));
        add_end(arena, fibers, trees, thinned.items[i], first, direction);
        add_end(arena, fibers, trees, thinned.items[i], last, direction);
    }
    return true;
}

bool fiber_end_position(const Fibers *fibers, const FiberEnd *end, Vec3 *position) {
    if (!fibers->scene->plan.shows_cortex[end->side] || fibers->scene->plan.flatten > 0)
        return false;
    *position = vec3_of(0, 0, 0);
    for (int c = 0; c < 3; c++)
        *position = vec3_step(*position,
                              subject_vertex(fibers->scene->subject, end->side, end->corner[c],
                                             fibers->scene->plan.morph),
                              end->weight[c]);
    return true;
}
