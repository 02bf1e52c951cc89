/* Grows a region from the field's highest voxel downwards, adding only simple points, which change
 * no topology (Kriegeskorte and Goebel 2001; the test is that of Bertrand and Malandain 1994). What
 * cannot be added is the cut. The inside is joined by faces and the outside by faces and edges, as
 * isosurface.c joins them.
 *
 * Cost: about one test of 26 neighbours for each positive voxel. */
#include "bake/stages/extraction/handles.h"

#include "common/arena.h"

/* ---- Simple points. Bit i + 3 j + 9 k stands for a voxel of the cube around the point. ---- */

enum { CUBE = 0x7ffffff, CENTER = 1 << 13, LOW_X = 0x1249249, LOW_Y = 0x01c0e07 };

static uint32_t along_x(uint32_t set) {
    return (set & ~(uint32_t)LOW_X) >> 1 | (set & ~((uint32_t)LOW_X << 2)) << 1;
}

static uint32_t along_y(uint32_t set) {
    return (set & ~(uint32_t)LOW_Y) >> 3 | (set & ~((uint32_t)LOW_Y << 6)) << 3;
}

static uint32_t along_z(uint32_t set) {
    return (set >> 9 | set << 9) & CUBE;
}

/* With its neighbours by faces, or by edges too. */
static uint32_t spread(uint32_t set, bool by_edges) {
    uint32_t x = along_x(set), y = along_y(set);
    return set | x | y | along_z(set) | (by_edges ? along_y(x) | along_z(x | y) : 0);
}

/* Of the set, what the centre reaches in so many steps. */
static bool is_one_piece_nearby(uint32_t set, bool by_edges, int steps) {
    uint32_t near = CENTER;
    for (int step = 0; step < steps; step++) near = spread(near, by_edges) & set;
    uint32_t piece = near & -near;
    for (uint32_t before = 0; piece != before;) piece = spread(before = piece, by_edges) & near;
    return near && piece == near;
}

static bool is_simple(uint32_t inside) {
    return is_one_piece_nearby(inside, false, 3) &&
           is_one_piece_nearby(CUBE & ~inside & ~CENTER, true, 2);
}

/* ---- Growing ---- */

enum { LEVELS = 256 };
enum { OUTSIDE, WAITING, INSIDE };

typedef struct {
    LIST(uint32_t) voxels;
    size_t next;
} Queue;

typedef struct {
    Arena *arena;
    const float *field;
    float highest;
    uint8_t *state;
    Queue queues[LEVELS];
    int level; /* no higher queue holds anything */
} Growth;

static void offer(Growth *growth, size_t at) {
    if (!(growth->field[at] > 0) || growth->state[at] != OUTSIDE) return;
    int level = (int)(sqrtf(growth->field[at] / growth->highest) * (LEVELS - 1));
    list_push(growth->arena, &growth->queues[level].voxels, (uint32_t)at);
    growth->state[at] = WAITING;
    if (level > growth->level) growth->level = level;
}

void handles_cut(const Grid *grid, float *field) {
    const float just_outside = -0.15f;
    SCRATCH(scratch);
    size_t count = grid_count(grid), seed = 0, around[27];
    size_t rim = grid_index(grid, 1, 1, 1); /* so that no neighbour lies beyond the array */
    for (size_t at = 0; at < count; at++) {
        if (at < rim || at + rim >= count) field[at] = min_float(field[at], just_outside);
        if (field[at] > field[seed]) seed = at;
    }
    for (int n = 0; n < 27; n++) around[n] = grid_index(grid, n % 3, n / 3 % 3, n / 9) - rim;
    Growth growth = {&scratch, field, field[seed], arena_array(&scratch, uint8_t, count)};
    offer(&growth, seed);
    while (growth.level >= 0) {
        Queue *queue = &growth.queues[growth.level];
        if (queue->next == queue->voxels.count) {
            growth.level--;
            continue;
        }
        size_t at = queue->voxels.items[queue->next++];
        uint32_t inside = 0;
        for (int n = 0; n < 27; n++)
            inside |= (uint32_t)(growth.state[at + around[n]] == INSIDE) << n;
        growth.state[at] = at == seed || is_simple(inside) ? INSIDE : OUTSIDE;
        for (int n = 0; growth.state[at] == INSIDE && n < 27; n++) offer(&growth, at + around[n]);
    }
    for (size_t at = 0; at < count; at++)
        if (field[at] > 0 && growth.state[at] != INSIDE) field[at] = just_outside;
}
