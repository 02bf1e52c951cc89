/* Each new point is the one, of many random candidates, that lies farthest from the points so far
 * (Mitchell's best-candidate rule). Svetachov 2010, section 3.4, takes ready-made recursive Wang
 * tiles; one tile that grows with the zoom serves here, since grey matter is too narrow a ribbon
 * for the repeat to show. A grid of cells makes the cost linear in the number of points. */
#include "view/scene/stipple.h"

#include <assert.h>

#include "common/vec3.h"

enum { CANDIDATES = 160, NO_POINT = -1 };

/* In mean spacings. A dot on a slanted face is drawn out, but never farther than this. */
static const float dot_reach = 0.7f;

/* A list of points in each cell. A cell is wider than any gap, so the nearest point is adjacent. */
typedef struct {
    int side;
    int *first, *next;
} Cells;

static float random_share(uint64_t *seed) {
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (float)(*seed >> 40) / (float)(1 << 24);
}

static float around(float difference) {
    float size = fabsf(difference);
    return min_float(size, 1 - size);
}

static float distance_squared(StipplePoint a, StipplePoint b) {
    float x = around(a.x - b.x), y = around(a.y - b.y);
    return x * x + y * y;
}

/* The index may be up to a few sides out of range. */
static int wrapped(int index, int side) {
    while (index < 0) index += side;
    while (index >= side) index -= side;
    return index;
}

static int cell_near(StipplePoint point, int side, int right, int up) {
    return wrapped((int)(point.y * side) + up, side) * side +
           wrapped((int)(point.x * side) + right, side);
}

static void file_point(Cells *cells, const Stipple *stipple, int index) {
    int *first = &cells->first[cell_near(stipple->points[index], cells->side, 0, 0)];
    cells->next[index] = *first;
    *first = index;
}

/* The square of the distance to the nearest point, or anything under `to_beat` once it is that. */
static float clearance(const Cells *cells, const Stipple *stipple, StipplePoint candidate,
                       float to_beat) {
    static const int steps[] = {0, -1, 1};
    float least = INFINITY;
    for (int n = 0; n < 9 && least >= to_beat; n++) {
        int cell = cell_near(candidate, cells->side, steps[n % 3], steps[n / 3]);
        for (int i = cells->first[cell]; i != NO_POINT; i = cells->next[i])
            least = min_float(least, distance_squared(candidate, stipple->points[i]));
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

/* Points come in whole doublings, so that the set does not depend on how it was asked for. */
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

void stipple_grow(Arena *arena, Stipple *stipple, int count) {
    assert(count <= STIPPLE_MOST_POINTS);
    if (!stipple->points) stipple->points = arena_array(arena, StipplePoint, STIPPLE_MOST_POINTS);
    while (stipple->count < count) double_points(stipple);
}

void stipple_find_nearest(const Stipple *stipple, int count, int side, uint16_t *nearest) {
    SCRATCH(scratch);
    float *least = arena_array(&scratch, float, (size_t)side *side);
    for (int cell = 0; cell < side * side; cell++) least[cell] = INFINITY, nearest[cell] = 0;
    int reach = (int)ceilf(dot_reach * side / sqrtf(count));
    for (int i = 0; i < count; i++) {
        StipplePoint point = stipple->points[i];
        for (int up = -reach; up <= reach; up++)
            for (int right = -reach; right <= reach; right++) {
                int cell = cell_near(point, side, right, up), row = cell / side;
                StipplePoint middle = {(cell % side + 0.5f) / side, (row + 0.5f) / side};
                float found = distance_squared(point, middle);
                if (found < least[cell]) least[cell] = found, nearest[cell] = (uint16_t)i;
            }
    }
}

/* The middle third of the image holds no fat, so its brightest tissue is white matter. */
int stipple_white_matter(const ByteVolume *anatomy) {
    const float brighter_share = 0.15f;
    const int *size = anatomy->grid.size;
    size_t voxels_of[256] = {0}, total = 0;
    for (int k = size[2] / 3; k < size[2] - size[2] / 3; k++)
        for (int j = size[1] / 3; j < size[1] - size[1] / 3; j++)
            for (int i = size[0] / 3; i < size[0] - size[0] / 3; i++, total++)
                voxels_of[anatomy->values[grid_index(&anatomy->grid, i, j, k)]]++;
    size_t brighter = 0;
    int value = 255;
    while (value > 1 && (brighter += voxels_of[value]) <= brighter_share * (total - voxels_of[0]))
        value--;
    return value;
}
