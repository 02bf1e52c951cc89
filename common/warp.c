#include "common/warp.h"

#include <string.h>

#include "common/crop.h"

static Vec3 steps_between(const Shift *first, const Shift *second, float share) {
    const int16_t *a = first->steps, *b = second->steps;
    return vec3_step(vec3_of(a[0], a[1], a[2]), vec3_of(b[0] - a[0], b[1] - a[1], b[2] - a[2]),
                     share);
}

Vec3 shift_field_at(const ShiftField *field, Vec3 point) {
    Vec3 voxel = affine_point(&field->voxel_from_world, point), share;
    const Shift *corner = field->values;
    size_t next[3];
    for (int axis = 0; axis < 3; axis++) {
        int last = field->grid.size[axis] - 1;
        float place = voxel.raw[axis] > 0 ? min_float(voxel.raw[axis], (float)last) : 0;
        int low = (int)place;
        size_t stride = grid_stride(&field->grid, axis);
        share.raw[axis] = place - (float)low;
        corner += (size_t)low * stride;
        next[axis] = low < last ? stride : 0;
    }
    Vec3 planes[2];
    for (size_t k = 0; k < 2; k++) {
        const Shift *near = corner + k * next[2], *far = near + next[1];
        planes[k] = vec3_mix(steps_between(near, near + next[0], share.x),
                             steps_between(far, far + next[0], share.x), share.y);
    }
    return vec3_scale(vec3_mix(planes[0], planes[1], share.z), 1.0f / SHIFT_STEPS_PER_MM);
}

Box warp_bent_voxels(const Warp *warp, const Grid *grid) {
    enum { PROBES = 24, RIM = 2, FARTHEST_VOXELS = 100 };
    const Grid probes = {{PROBES + 1, PROBES + 1, PROBES + 1}};
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    Box whole = grid_voxels(grid), bent = box_empty();
    for (size_t n = 0; n < grid_count(&probes); n++) {
        Vec3 voxel = glms_vec3_mul(vec3_scale(grid_voxel(&probes, n), 1.0f / PROBES), whole.high);
        bent = box_with_point(bent,
                              affine_point(&voxel_from_world, warp_voxel_place(warp, grid, voxel)));
    }
    Box most = box_padded(whole, FARTHEST_VOXELS);
    for (int axis = 0; axis < 3; axis++) {
        float low = most.low.raw[axis], high = most.high.raw[axis];
        bent.low.raw[axis] = floorf(clamp_float(bent.low.raw[axis], low, high));
        bent.high.raw[axis] = ceilf(clamp_float(bent.high.raw[axis], bent.low.raw[axis], high));
    }
    return box_padded(bent, RIM);
}

const void *warp_nearest(Arena *arena, const Warp *warp, Grid *grid, const void *values,
                         size_t item_size) {
    if (!warp_exists(warp)) return values;
    Grid source = *grid;
    int splits = grid_voxel_mm3(grid) > 2 ? 2 : 1; /* so that no voxel is passed over */
    *grid =
        grid_covering(&source, warp_bent_voxels(warp, &source), (int[]){splits, splits, splits});
    Affine voxel_from_world = affine_inverse(source.world_from_voxel);
    char *bent = arena_alloc(arena, grid_count(grid), item_size);
    for (size_t at = 0, count = grid_count(grid), from; at < count; at++) {
        Vec3 place = warp_unbend(warp, affine_point(&grid->world_from_voxel, grid_voxel(grid, at)));
        if (grid_nearest(&source, affine_point(&voxel_from_world, place), &from))
            memcpy(bent + at * item_size, (const char *)values + from * item_size, item_size);
    }
    return bent;
}

Vec3 mni_of_world(const MniSpace *space, Vec3 world) {
    if (!space->is_known) return VEC3_NONE;
    return affine_point(&space->mni_from_world, warp_unbend(&space->warp, world));
}

Vec3 mni_to_world(const MniSpace *space, Vec3 mni) {
    if (!space->is_known) return VEC3_NONE;
    return warp_bend(&space->warp, affine_point(&space->world_from_mni, mni));
}
