#include "bake/sources/brain_extent.h"

enum { CELLS_ACROSS = 64 }; /* about 3 mm in a human brain */

typedef LIST(Vec3) PointList;

static bool add_volume(Arena *arena, Bundle *bundle, const char *group, size_t voxel_size,
                       PointList *points, Error *error) {
    Grid grid;
    const void *values;
    if (!bundle_get_volume(bundle, &grid, &values, error, "%s", group)) return false;
    int step = 1 + (int)(cbrt((double)grid_count(&grid)) / (1.5 * CELLS_ACROSS));
    for (int k = 0; k < grid.size[2]; k += step)
        for (int j = 0; j < grid.size[1]; j += step)
            for (int i = 0; i < grid.size[0]; i += step) {
                size_t at = grid_index(&grid, i, j, k);
                if (voxel_size == 1 ? ((const uint8_t *)values)[at]
                                    : ((const uint16_t *)values)[at])
                    list_push(arena, points,
                              affine_point(&grid.world_from_voxel, vec3_of(i, j, k)));
            }
    return true;
}

static bool add_surface(Arena *arena, Bundle *bundle, Side side, PointList *points, Error *error) {
    const char *name = side_name(side);
    const char *surface = bundle_has(bundle, "/cortex/%s/pial/positions", name) ? "pial" : "white";
    Array positions;
    if (!bundle_has(bundle, "/cortex/%s/%s/positions", name, surface)) return true;
    if (!bundle_get(bundle, &positions, error, "/cortex/%s/%s/positions", name, surface))
        return false;
    for (size_t v = 0; v < positions.rows; v++)
        list_push(arena, points, ((const Vec3 *)positions.data)[v]);
    return true;
}

static bool gather_points(Arena *arena, Bundle *bundle, PointList *points, Error *error) {
    if (bundle_has(bundle, "/labels/values") &&
        !add_volume(arena, bundle, "/labels", sizeof(uint16_t), points, error))
        return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!add_surface(arena, bundle, side, points, error)) return false;
    return points->count || !bundle_has(bundle, "/anatomy/values") ||
           add_volume(arena, bundle, "/anatomy", sizeof(uint8_t), points, error);
}

/* Few points need larger cells, or their shell would be full of holes. */
static Grid grid_around(const PointList *points) {
    Box box = box_of_points(points->items, points->count);
    Vec3 size = box_size(box);
    float across = clamp_float(sqrtf((float)points->count) / 3, 1, CELLS_ACROSS);
    float cell_mm = max_float(max_float(size.x, size.y), max_float(size.z, 1)) / across;
    Grid grid = {.world_from_voxel =
                     affine_scale_and_shift(vec3_of(cell_mm, cell_mm, cell_mm), box.low)};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = (int)clamp_float(size.at[axis] / cell_mm, 0, CELLS_ACROSS) + 2;
    return grid;
}

/* Gives a vote to each cell from the first to the last marked one of its line along `axis`. */
static void vote_between(const Grid *grid, const uint8_t *marked, int axis, uint8_t *votes) {
    size_t step = grid_index(grid, axis == 0, axis == 1, axis == 2);
    for (size_t start = 0; start < grid_count(grid); start++) {
        if (start / step % (size_t)grid->size[axis]) continue;
        int first = 0, last = grid->size[axis] - 1;
        while (first <= last && !marked[start + first * step]) first++;
        while (first <= last && !marked[start + last * step]) last--;
        for (int at = first; at <= last; at++) votes[start + at * step]++;
    }
}

/* Sulci, ventricles and the inside of a surface lie between marked cells along most axes. */
static const uint8_t *fill(Arena *arena, const BrainExtent *brain, const PointList *points) {
    SCRATCH(scratch);
    const Grid *grid = &brain->inside.grid;
    uint8_t *marked = arena_array(&scratch, uint8_t, grid_count(grid));
    for (size_t i = 0, at; i < points->count; i++)
        if (grid_nearest(grid, affine_point(&brain->cell_from_world, points->items[i]), &at))
            marked[at] = 1;
    uint8_t *votes = arena_array(arena, uint8_t, grid_count(grid));
    for (int axis = 0; axis < 3; axis++) vote_between(grid, marked, axis, votes);
    for (size_t at = 0; at < grid_count(grid); at++) votes[at] = votes[at] >= 2;
    return votes;
}

bool brain_extent_find(Arena *arena, Bundle *bundle, BrainExtent *brain, Error *error) {
    SCRATCH(scratch);
    PointList points = {0};
    *brain = (BrainExtent){0};
    if (!gather_points(&scratch, bundle, &points, error)) return false;
    if (!points.count) return true;
    brain->inside.grid = grid_around(&points);
    brain->cell_from_world = affine_inverse(brain->inside.grid.world_from_voxel);
    brain->inside.values = fill(arena, brain, &points);
    brain->is_one_hemisphere =
        bundle_has(bundle, "/cortex/lh") != bundle_has(bundle, "/cortex/rh") &&
        !bundle_has(bundle, "/anatomy/values");
    return true;
}

bool brain_extent_contains(const BrainExtent *brain, Vec3 point) {
    size_t at;
    return grid_nearest(&brain->inside.grid, affine_point(&brain->cell_from_world, point), &at) &&
           brain->inside.values[at];
}
