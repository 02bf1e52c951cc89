#include "common/bricks.h"

#include "common/inlining.h"

Bricks bricks_for_grid(const Grid *grid) {
    Bricks bricks = {0};
    for (int axis = 0; axis < 3; axis++)
        bricks.size[axis] = (grid->size[axis] + BRICK_CELLS - 1) / BRICK_CELLS;
    return bricks;
}

static OFTEN_CALLED Brick brick_at(const Grid *grid, const int16_t *steps, const int first[3]) {
    int last[3];
    for (int axis = 0; axis < 3; axis++)
        last[axis] = clamp_int(first[axis] + BRICK_CELLS, 0, grid->size[axis] - 1);
    int low = INT16_MAX, high = INT16_MIN;
    for (int k = first[2]; k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++) {
            const int16_t *row = steps + grid_index(grid, 0, j, k);
            for (int i = first[0]; i <= last[0]; i++) {
                low = row[i] < low ? row[i] : low;
                high = row[i] > high ? row[i] : high;
            }
        }
    return (Brick){(int16_t)low, (int16_t)high};
}

Bricks bricks_of_steps(Arena *arena, const Grid *grid, const int16_t *steps) {
    Bricks bricks = bricks_for_grid(grid);
    Brick *next =
        arena_array(arena, Brick, (size_t)bricks.size[0] * bricks.size[1] * bricks.size[2]);
    bricks.ranges = next;
    for (int k = 0; k < grid->size[2]; k += BRICK_CELLS)
        for (int j = 0; j < grid->size[1]; j += BRICK_CELLS)
            for (int i = 0; i < grid->size[0]; i += BRICK_CELLS)
                *next++ = brick_at(grid, steps, (int[]){i, j, k});
    return bricks;
}

Bricks bricks_of_bytes(Arena *arena, const ByteVolume *volume) {
    SCRATCH(scratch);
    size_t count = grid_count(&volume->grid);
    int16_t *steps = arena_array(&scratch, int16_t, count);
    for (size_t index = 0; index < count; index++) steps[index] = volume->values[index];
    return bricks_of_steps(arena, &volume->grid, steps);
}
