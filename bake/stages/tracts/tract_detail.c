/* Levels of detail for streamlines, as one byte for each point and each streamline, so that the
 * viewer can thin any selection to any budget.
 *
 * Points: the splitting of Douglas and Peucker, run to the end, with each point keeping the error
 * at which it was needed. About n log n for a line of n points.
 *
 * Streamlines: a greedy cover. On ever finer grids, a streamline is taken if it passes through
 * enough cells that no earlier one has, so the stray fibres that give a tract its outline are
 * kept, and its dense core is thinned first. One walk over the points for each grid. */
#include "bake/stages/tracts/tract_detail.h"

typedef struct {
    size_t first, last;
    uint8_t error; /* of the split that made it */
} Span;

/* Returns the point that lies farthest from the span's chord, and sets its error. */
static size_t split_span(const Vec3 *points, Span span, uint8_t *errors) {
    size_t farthest = (span.first + span.last) / 2;
    float farthest_mm = 0;
    for (size_t i = span.first + 1; i < span.last; i++) {
        float distance_mm =
            segment_distance((Segment){points[span.first], points[span.last]}, points[i]);
        if (distance_mm > farthest_mm) {
            farthest = i;
            farthest_mm = distance_mm;
        }
    }
    /* Never above its parent's, so that no tolerance keeps a point without those it hangs from. */
    errors[farthest] =
        (uint8_t)min_float(ceilf(farthest_mm / STREAMLINE_ERROR_STEP_MM), span.error);
    return farthest;
}

/* Recurses into the shorter half only, which bounds the depth. */
static void rate_span(const Vec3 *points, Span span, uint8_t *errors) {
    while (span.last - span.first > 1) {
        size_t split = split_span(points, span, errors);
        Span before = {span.first, split, errors[split]}, after = {split, span.last, errors[split]};
        bool before_is_shorter = split - span.first < span.last - split;
        rate_span(points, before_is_shorter ? before : after, errors);
        span = before_is_shorter ? after : before;
    }
}

uint8_t *tract_point_errors(Arena *arena, const Streamlines *streamlines) {
    uint8_t *errors = arena_array(arena, uint8_t, streamlines_point_count(streamlines));
#pragma omp parallel for schedule(dynamic, 256)
    for (uint32_t s = 0; s < streamlines->count; s++) {
        Span whole = {streamlines->offsets[s], streamlines->offsets[s + 1] - 1, UINT8_MAX};
        errors[whole.first] = errors[whole.last] = UINT8_MAX;
        rate_span(streamlines->positions, whole, errors);
    }
    return errors;
}

/* Each grid gives out a band of ranks, and the last band is for the streamlines that none took. */
static const float CELL_SIZES_MM[] = {12, 8, 5.5f, 4, 3, 2, 1.4f};
enum { RANKS_PER_BAND = 256 / (COUNT_OF(CELL_SIZES_MM) + 1), MOST_CELLS_PER_AXIS = 256 };

/* The share of a streamline's points that must be in new cells. */
static const float LEAST_NOVELTY = 0.12f;

typedef struct {
    Vec3 origin;
    float cells_per_mm;
    uint8_t *covered;
} Cover;

static uint8_t *cover_cell(const Cover *cover, Vec3 point) {
    size_t cell = 0;
    for (int axis = 0; axis < 3; axis++) {
        float along = (point.raw[axis] - cover->origin.raw[axis]) * cover->cells_per_mm;
        cell = cell * MOST_CELLS_PER_AXIS + (size_t)clamp_float(along, 0, MOST_CELLS_PER_AXIS - 1);
    }
    return &cover->covered[cell];
}

static bool cover_lacks(const Cover *cover, Polyline line) {
    size_t novel = 0;
    for (size_t i = 0; i < line.count; i++) novel += !*cover_cell(cover, line.points[i]);
    return (float)novel >= LEAST_NOVELTY * (float)line.count;
}

static void cover_add(const Cover *cover, Polyline line) {
    for (size_t i = 0; i < line.count; i++) *cover_cell(cover, line.points[i]) = 1;
}

/* Files are often sorted by place. A prime above any count visits each streamline once. */
static uint32_t shuffled(uint32_t turn, uint32_t count) {
    return (uint32_t)(turn * UINT64_C(4294967291) % count);
}

static void take_band(const Streamlines *streamlines, Vec3 origin, uint8_t band, uint8_t *bands) {
    SCRATCH(scratch);
    size_t side = MOST_CELLS_PER_AXIS;
    Cover cover = {origin, 1 / CELL_SIZES_MM[band],
                   arena_array(&scratch, uint8_t, side * side * side)};
    for (uint32_t s = 0; s < streamlines->count; s++)
        if (bands[s] < band) cover_add(&cover, streamlines_at(streamlines, s));
    for (uint32_t turn = 0; turn < streamlines->count; turn++) {
        uint32_t s = shuffled(turn, streamlines->count);
        if (bands[s] < band || !cover_lacks(&cover, streamlines_at(streamlines, s))) continue;
        cover_add(&cover, streamlines_at(streamlines, s));
        bands[s] = band;
    }
}

uint8_t *tract_streamline_ranks(Arena *arena, const Streamlines *streamlines) {
    uint8_t *ranks = arena_array(arena, uint8_t, streamlines->count);
    for (uint32_t s = 0; s < streamlines->count; s++) ranks[s] = COUNT_OF(CELL_SIZES_MM);

    Box bounds = box_of_points(streamlines->positions, streamlines_point_count(streamlines));
    for (size_t band = 0; band < COUNT_OF(CELL_SIZES_MM); band++)
        take_band(streamlines, bounds.low, (uint8_t)band, ranks);

    /* Within a band, the golden ratio spreads every rank evenly through the file. */
    for (uint32_t s = 0; s < streamlines->count; s++) {
        uint64_t fraction = (uint32_t)(s * 2654435769u);
        ranks[s] = (uint8_t)(ranks[s] * RANKS_PER_BAND + (fraction * RANKS_PER_BAND >> 32));
    }
    return ranks;
}
