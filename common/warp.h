/* How MNI152 space lies on a brain: an affine, and perhaps a warp that bends its result.
 *
 * The warp works within world space. It takes a point from where the affine puts it to its true
 * place, so a volume keeps its grid and its matrix, and is only marked as warped. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

enum { SHIFT_STEPS_PER_MM = 256 };

/* The layout of an int16 [K,J,I,3] dataset. */
typedef struct {
    int16_t steps[3];
} Shift;

typedef struct {
    Grid grid;
    Affine voxel_from_world;
    const Shift *values;
} ShiftField;

static inline ShiftField shift_field_of(Grid grid, const Shift *values) {
    return (ShiftField){grid, affine_inverse(grid.world_from_voxel), values};
}

/* In mm: trilinear, and beyond the grid that of its nearest point. */
Vec3 shift_field_at(const ShiftField *field, Vec3 point);

/* Each field undoes the other. A zeroed warp moves nothing. */
typedef struct {
    ShiftField bend, unbend;
} Warp;

static inline bool warp_exists(const Warp *warp) {
    return warp && warp->bend.values;
}

static inline Vec3 warp_bend(const Warp *warp, Vec3 by_affine) {
    if (!warp_exists(warp)) return by_affine;
    return vec3_add(by_affine, shift_field_at(&warp->bend, by_affine));
}

static inline Vec3 warp_unbend(const Warp *warp, Vec3 world) {
    return warp_exists(warp) ? vec3_add(world, shift_field_at(&warp->unbend, world)) : world;
}

/* The true place of a point of a warped grid, which is given in voxel coordinates. */
static inline Vec3 warp_voxel_place(const Warp *warp, const Grid *grid, Vec3 voxel) {
    return warp_bend(warp, affine_point(&grid->world_from_voxel, voxel));
}

/* The box, in the grid's voxel coordinates, that holds all of the grid after bending, with a rim.
 */
Box warp_bent_voxels(const Warp *warp, const Grid *grid);

/* Values of any type in their true places, each from the nearest voxel. `grid` becomes theirs, and
 * is finer if it was coarse. Without a warp, both stay as they are. */
const void *warp_nearest(Arena *arena, const Warp *warp, Grid *grid, const void *values,
                         size_t item_size);

typedef struct {
    bool is_known;
    Affine mni_from_world, world_from_mni; /* the identity if it is not known */
    Warp warp;
} MniSpace;

static inline MniSpace mni_space_of(Affine mni_from_world) {
    return (MniSpace){true, mni_from_world, affine_inverse(mni_from_world)};
}

/* Both give NaN if the space is not known. */
Vec3 mni_of_world(const MniSpace *space, Vec3 world);
Vec3 mni_to_world(const MniSpace *space, Vec3 mni);
