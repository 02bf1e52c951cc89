/* Writes the ink style's stipple points to standard output, to be built into the viewer.
 *
 * Each new point is the one, of many random candidates, that lies farthest from the points so far
 * (Mitchell's best-candidate rule). Svetachov 2010, section 3.4, takes ready-made recursive Wang
 * tiles; one tile that grows with the zoom serves here, since grey matter is too narrow a ribbon
 * for the repeat to show. A grid of cells makes the cost linear in the number of points. */
#include <stdio.h>

#include "common/arena.h"
#include "common/error.h"
#include "view/gpu/stipple.h"

enum { CANDIDATES = 160, NO_POINT = -1 };

typedef struct {
    StipplePoint *points;
    int count;
    uint64_t seed;
} Stipple;

/* A list of points in each cell. A cell is wider than any gap, so the nearest point is adjacent. */
typedef struct {
    int side;
    int *first, *next;
} Cells;

static float random_share(uint64_t *seed) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (float)(*seed >> 40) / (float)(1 << 24);
}

static void file_point(Cells *cells, const Stipple *stipple, int index) {
    int *first = &cells->first[stipple_cell(stipple->points[index], cells->side, 0, 0)];
    cells->next[index] = *first;
    *first = index;
}

/* The square of the distance to the nearest point, or anything under `to_beat` once it is that. */
static float clearance(const Cells *cells, const Stipple *stipple, StipplePoint candidate,
                       float to_beat) {
    static const int steps[] = {0, -1, 1};
    float least = INFINITY;
    for (int n = 0; n < 9 && least >= to_beat; n++) {
        int cell = stipple_cell(candidate, cells->side, steps[n % 3], steps[n / 3]);
        for (int i = cells->first[cell]; i != NO_POINT; i = cells->next[i])
            least = min_float(least, stipple_distance_squared(candidate, stipple->points[i]));
    }
    return least;
}

static StipplePoint best_candidate(const Cells *cells, Stipple *stipple) {
    StipplePoint best = {0};
    float widest = -1;
    for (int n = 0; n < CANDIDATES; n++) {
        StipplePoint candidate;
        candidate.x = random_share(&stipple->seed);
        candidate.y = random_share(&stipple->seed);
        float found = clearance(cells, stipple, candidate, widest);
        if (found > widest) best = candidate, widest = found;
    }
    return best;
}

static void double_points(Stipple *stipple) {
    SCRATCH(scratch);
    int count = stipple->count ? 2 * stipple->count : 1;
    Cells cells = {.side = (int)max_float(0.8f * sqrtf(stipple->count), 1)};
    cells.first = arena_array(&scratch, int, (size_t)cells.side *cells.side);
    cells.next = arena_array(&scratch, int, count);
    for (int cell = 0; cell < cells.side * cells.side; cell++) cells.first[cell] = NO_POINT;
    for (int i = 0; i < count; i++) {
        if (i >= stipple->count) stipple->points[i] = best_candidate(&cells, stipple);
        file_point(&cells, stipple, i);
    }
    stipple->count = count;
}

int main(void) {
    SCRATCH(arena);
    Stipple stipple = {arena_array(&arena, StipplePoint, STIPPLE_POINTS)};
    while (stipple.count < STIPPLE_POINTS) double_points(&stipple);
    size_t written = fwrite(stipple.points, sizeof(StipplePoint), STIPPLE_POINTS, stdout);
    return written == STIPPLE_POINTS && fflush(stdout) == 0 ? STATUS_DONE : STATUS_FAILED;
}
