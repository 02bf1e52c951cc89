/* The baked ranges say which bricks pass the threshold; each of those is then trimmed to the part
 * that does. Between two planes of voxels no value exceeds the blend of the two planes' strongest,
 * which bounds a blob along each axis to a fraction of a voxel.
 *
 * Cost: 64 voxels for each brick on a blob's edge. */
#include "view/content/bricks.h"

#include <stdlib.h>

#include "common/inlining.h"

enum { PLANES = BRICK_CELLS + 1 };

typedef struct {
    const DrawnVolume *volume;
    const uint8_t *bytes;
    LeastShown least;
} Search;

/* By how much a value passes its threshold. */
static float excess(LeastShown least, int step) {
    return max_float((float)step - least.positive, (float)-step - least.negative);
}

/* The largest excess in each of a brick's planes across each axis. */
static void profile_brick(const Search *search, const int first[3], float profiles[3][PLANES]) {
    const Grid *grid = &search->volume->grid;
    int at[3][PLANES];
    for (int axis = 0; axis < 3; axis++)
        for (int n = 0; n < PLANES; n++) {
            at[axis][n] = clamp_int(first[axis] + n, 0, grid->size[axis] - 1);
            profiles[axis][n] = -INFINITY;
        }
    for (int k = 0; k < PLANES; k++)
        for (int j = 0; j < PLANES; j++)
            for (int i = 0; i < PLANES; i++) {
                size_t index = grid_index(grid, at[0][i], at[1][j], at[2][k]);
                float over = excess(search->least, search->bytes ? search->bytes[index]
                                                                 : search->volume->steps[index]);
                profiles[0][i] = max_float(profiles[0][i], over);
                profiles[1][j] = max_float(profiles[1][j], over);
                profiles[2][k] = max_float(profiles[2][k], over);
            }
}

/* How far from `*plane`, going in strides of `way`, the profile first reaches 0; or PLANES. */
static float clear_stretch(const float *plane, ptrdiff_t way) {
    if (*plane >= 0) return 0;
    for (int n = 1; n < PLANES; n++, plane += way)
        if (plane[way] >= 0) return (float)n - plane[way] / (plane[way] - *plane);
    return PLANES;
}

/* In voxels; empty if nothing in the brick shows. */
static OFTEN_CALLED Box shown_part(const Search *search, Brick range, const int first[3]) {
    float at_low = excess(search->least, range.low), at_high = excess(search->least, range.high);
    if (at_low < 0 && at_high < 0) return box_empty();
    Vec3 corner = vec3_of(first[0], first[1], first[2]);
    Box box = {corner, vec3_add(corner, vec3_of(BRICK_CELLS, BRICK_CELLS, BRICK_CELLS))};
    if (at_low >= 0 && at_high >= 0) return box;

    float profiles[3][PLANES];
    profile_brick(search, first, profiles);
    for (int axis = 0; axis < 3; axis++) {
        box.low.raw[axis] += clear_stretch(&profiles[axis][0], 1);
        box.high.raw[axis] -= clear_stretch(&profiles[axis][PLANES - 1], -1);
    }
    return box;
}

ShownBricks shown_bricks_find(Arena *arena, const DrawnVolume *volume, const uint8_t *bytes,
                              LeastShown least) {
    const float above_zero = 1e-3f; /* 0 never shows, however low the threshold */
    Search search = {
        volume,
        bytes,
        {max_float(least.positive, above_zero), max_float(least.negative, above_zero)}};
    const Affine *world_from_voxel = &volume->grid.world_from_voxel;
    const Brick *range = volume->bricks.ranges;
    LIST(ShownBrick) found = {0};
    Box voxels = box_empty();
    for (int k = 0; k < volume->bricks.size[2]; k++)
        for (int j = 0; j < volume->bricks.size[1]; j++)
            for (int i = 0; i < volume->bricks.size[0]; i++) {
                int first[3] = {i * BRICK_CELLS, j * BRICK_CELLS, k * BRICK_CELLS};
                Box part = shown_part(&search, *range++, first);
                if (box_is_empty(part)) continue;
                voxels = box_union(voxels, part);
                ShownBrick brick = {affine_point(world_from_voxel, box_center(part)),
                                    vec3_scale(box_size(part), 0.5f)};
                list_push(arena, &found, brick);
            }
    return (ShownBricks){found.items, found.count, found.capacity,
                         .bounds = found.count ? affine_box(*world_from_voxel, voxels) : voxels};
}

/* ---- Specks ---- */

/* Raises the voxels within the radius to the step, unless most of them show already. */
static bool add_ball(Arena *arena, ShownBricks *bricks, const DrawnVolume *volume, Vec3 center,
                     float radius, LeastShown least, int step) {
    size_t before = bricks->specks.count, showing = 0;
    int first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        float size = (float)volume->grid.size[axis];
        first[axis] = (int)ceilf(clamp_float(center.raw[axis] - radius, 1, size));
        last[axis] = (int)clamp_float(center.raw[axis] + radius, 0, max_float(size - 2, 0));
    }
    for (int k = first[2]; k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++) {
                size_t index = grid_index(&volume->grid, i, j, k);
                int own = volume->steps[index];
                if (vec3_distance(vec3_of(i, j, k), center) > radius) continue;
                if ((own < 0) == (step < 0) ? abs(own) >= abs(step) : excess(least, own) >= 0)
                    showing++;
                else
                    list_push(arena, &bricks->specks, (Speck){(uint32_t)index, step});
            }
    if (showing >= bricks->specks.count - before) bricks->specks.count = before;
    return bricks->specks.count > before;
}

/* One sample of a ray within the speck is enough if its value is well beyond the least. If the
 * colours leave no room for that, the speck must be wide enough for two. */
void shown_bricks_add_specks(Arena *arena, ShownBricks *bricks, const DrawnVolume *volume,
                             const Peaks *peaks, LeastShown least, LeastShown tops) {
    const float lifted_share = 0.12f, good_lift = 0.05f, narrow = 1.75f,
                wide = 2.3f; /* radii in voxels */
    Affine voxel_from_world = affine_inverse(volume->grid.world_from_voxel);
    for (size_t n = 0; n < peaks->count; n++) {
        bool is_negative = peaks->value[n] < 0;
        float from = is_negative ? least.negative : least.positive,
              top = is_negative ? tops.negative : tops.positive;
        if (!peaks->voxels[n] || !(fabsf(peaks->value[n]) / volume->unit >= from)) continue;
        float lift = lifted_share * max_float(top - from, 0),
              radius = lift >= good_lift * from ? narrow : wide;
        int step = (int)min_float(from + lift + 1, DRAWN_MAX_STEP);
        Vec3 center = affine_point(&voxel_from_world, peaks->position[n]);
        if (!add_ball(arena, bricks, volume, center, radius, least, is_negative ? -step : step))
            continue;
        Box around = box_padded((Box){center, center}, radius + 0.5f);
        list_push(arena, bricks,
                  (ShownBrick){peaks->position[n], vec3_scale(box_size(around), 0.5f)});
        bricks->bounds =
            box_union(bricks->bounds, affine_box(volume->grid.world_from_voxel, around));
    }
}
