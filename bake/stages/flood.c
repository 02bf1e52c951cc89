/* Breadth-first search, which looks six times at each voxel that it reaches. */
#include "bake/stages/flood.h"

typedef struct {
    const Grid *grid;
    const uint8_t *open;
    uint16_t *values;
    uint32_t *reached, count; /* every voxel so far, in order */
} Flood;

static void reach_neighbors(Flood *flood, uint32_t from) {
    Vec3 voxel = grid_voxel(flood->grid, from);
    for (int face = 0; face < 6; face++) {
        int axis = face / 2;
        if (voxel.raw[axis] == (face % 2 ? flood->grid->size[axis] - 1 : 0)) continue;
        size_t stride = grid_stride(flood->grid, axis),
               at = face % 2 ? from + stride : from - stride;
        if (!flood->open[at] || flood->values[at]) continue;
        flood->values[at] = flood->values[from];
        flood->reached[flood->count++] = (uint32_t)at;
    }
}

/* Goes on from the voxels that were reached from `next` on. */
static void advance(Flood *flood, uint32_t next, int steps) {
    for (; steps > 0 && next < flood->count; steps--)
        for (uint32_t end = flood->count; next < end; next++)
            reach_neighbors(flood, flood->reached[next]);
}

void flood_spread(const Grid *grid, const uint8_t *open, int steps, uint16_t *values) {
    SCRATCH(scratch);
    size_t count = grid_count(grid);
    Flood flood = {grid, open, values, arena_array(&scratch, uint32_t, count)};
    for (uint32_t at = 0; at < count; at++)
        if (values[at]) flood.reached[flood.count++] = at;
    advance(&flood, 0, steps);
}

uint8_t *flood_largest_piece(Arena *arena, const Grid *grid, const uint8_t *open) {
    SCRATCH(scratch);
    size_t count = grid_count(grid);
    Flood flood = {grid, open, arena_array(&scratch, uint16_t, count),
                   arena_array(&scratch, uint32_t, count)};
    uint32_t first = 0, end = 0; /* the largest piece's stretch of the reached voxels */
    for (uint32_t at = 0; at < count; at++) {
        if (!open[at] || flood.values[at]) continue;
        uint32_t start = flood.count;
        flood.values[at] = 1;
        flood.reached[flood.count++] = at;
        advance(&flood, start, FLOOD_ALL_THE_WAY);
        if (flood.count - start > end - first) first = start, end = flood.count;
    }
    uint8_t *piece = arena_array(arena, uint8_t, count);
    for (uint32_t n = first; n < end; n++) piece[flood.reached[n]] = 1;
    return piece;
}
