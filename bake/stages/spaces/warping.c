/* Splits a nonlinear mapping into an affine and a field of small shifts, and inverts that field by
 * fixed-point iteration (Chen et al. 2008), with steps that are halved where they overshoot. The
 * field that was given keeps its own voxels, so that it is interpolated as its maker would.
 *
 * Cost: about three samples of the field for each of the inverse's 600,000 voxels. */
#include "bake/stages/spaces/warping.h"

#include "bake/stages/spaces/affine_fit.h"

/* In MNI space: a box that holds any brain, and an ellipsoid that lies within one. */
static const Box BRAIN_BOX = {{{-80, -116, -74}}, {{80, 80, 88}}};
static const Vec3 BRAIN_CENTER = {{0, -18, 12}}, BRAIN_RADII = {{66, 84, 60}};

static const float INVERSE_VOXEL_MM = 2, INVERSE_TOLERANCE_MM = 0.004f, FOLDED_FROM_MM = 1;
static const float LARGEST_SHIFT_MM = 100, FADING_MM = 25;
static const double MOST_VOXELS = 1.7e6; /* 10 MB; SPM's own 1.5 mm grid just fits */

static bool is_in_brain(Vec3 mni) {
    return vec3_length(glms_vec3_div(vec3_sub(mni, BRAIN_CENTER), BRAIN_RADII)) < 1;
}

/* From the world to MNI space; false without a position, which some programs write as zeros. */
static bool pair_at(const Mapping *mapping, Vec3 voxel, PointPair *pair) {
    size_t at;
    if (!grid_nearest(&mapping->grid, voxel, &at)) return false;
    Vec3 own = affine_point(&mapping->grid.world_from_voxel, voxel), other = mapping->positions[at];
    *pair = mapping->starts_in_mni ? (PointPair){other, own} : (PointPair){own, other};
    return vec3_length(other) > 0 && vec3_length(other) < 1e4f;
}

Affine mapping_mni_from_world(const Mapping *mapping) {
    enum { MOST_PAIRS = 60000, FEWEST_PAIRS = 50 };
    SCRATCH(scratch);
    LIST(PointPair) pairs = {0};
    const int *size = mapping->grid.size;
    int step = 1 + (int)cbrt((double)grid_count(&mapping->grid) / MOST_PAIRS);
    for (int k = 0; k < size[2]; k += step)
        for (int j = 0; j < size[1]; j += step)
            for (int i = 0; i < size[0]; i += step) {
                PointPair pair;
                if (pair_at(mapping, vec3_of(i, j, k), &pair) && is_in_brain(pair.to))
                    list_push(&scratch, &pairs, pair);
            }
    return pairs.count < FEWEST_PAIRS ? (Affine){0} : affine_fit(pairs.items, pairs.count);
}

/* ---- The field that was given ---- */

static Shift shift_of_mm(Vec3 mm) {
    Shift shift;
    for (int axis = 0; axis < 3; axis++)
        shift.steps[axis] = (int16_t)lrintf(mm.raw[axis] * SHIFT_STEPS_PER_MM);
    return shift;
}

/* The mapping's lattice over the whole of BRAIN_BOX, with only every nth voxel if it is too fine.
 * Its "world" is the mapping's voxels. */
static Grid lattice_over_brain(const Mapping *mapping, const MniSpace *space) {
    Affine voxel_from_mni = affine_inverse(mapping->grid.world_from_voxel);
    if (!mapping->starts_in_mni)
        voxel_from_mni = affine_multiply(voxel_from_mni, space->world_from_mni);
    Box box = affine_box(voxel_from_mni, BRAIN_BOX);
    Vec3 size = box_size(box);
    float step =
        ceilf((float)cbrt((double)(size.x + 2) * (size.y + 2) * (size.z + 2) / MOST_VOXELS));
    Grid lattice;
    for (int axis = 0; axis < 3; axis++) {
        box.low.raw[axis] = floorf(box.low.raw[axis]);
        lattice.size[axis] = (int)min_float(size.raw[axis] / step, 1000) + 2;
    }
    lattice.world_from_voxel = affine_scale_and_shift(vec3_of(step, step, step), box.low);
    return lattice;
}

typedef enum { UNKNOWN, QUEUED, KNOWN } Progress;

static int neighbors_of(const Grid *grid, size_t at, size_t neighbors[6]) {
    Vec3 voxel = grid_voxel(grid, at);
    int count = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (voxel.raw[axis] > 0) neighbors[count++] = at - grid_stride(grid, axis);
        if (voxel.raw[axis] + 1 < (float)grid->size[axis])
            neighbors[count++] = at + grid_stride(grid, axis);
    }
    return count;
}

/* Layer by layer, each voxel without a shift takes a little less than its neighbours' mean. */
static void fill_gaps(const Grid *grid, Vec3 *shifts, uint8_t *progress) {
    SCRATCH(scratch);
    size_t count = grid_count(grid), queued = 0, around[6];
    uint32_t *queue = arena_array(&scratch, uint32_t, count);
    for (size_t at = 0; at < count; at++)
        for (int n = progress[at] == UNKNOWN ? neighbors_of(grid, at, around) : 0; n-- > 0;)
            if (progress[around[n]] == KNOWN && progress[at] == UNKNOWN)
                progress[queue[queued++] = (uint32_t)at] = QUEUED;
    float kept = expf(-(float)cbrt(grid_voxel_mm3(grid)) / FADING_MM);
    for (size_t next = 0; next < queued; next++) {
        size_t at = queue[next];
        Vec3 sum = {0};
        float known = 0;
        for (int n = neighbors_of(grid, at, around); n-- > 0;) {
            if (progress[around[n]] == KNOWN) sum = vec3_add(sum, shifts[around[n]]), known++;
            if (progress[around[n]] == UNKNOWN)
                progress[queue[queued++] = (uint32_t)around[n]] = QUEUED;
        }
        shifts[at] = vec3_scale(sum, kept / known);
        progress[at] = KNOWN;
    }
}

static ShiftField given_field(Arena *arena, const Mapping *mapping, Warping *warping) {
    SCRATCH(scratch);
    const MniSpace *space = &warping->space;
    Grid lattice = lattice_over_brain(mapping, space), grid = lattice;
    grid.world_from_voxel =
        affine_multiply(mapping->grid.world_from_voxel, lattice.world_from_voxel);
    if (mapping->starts_in_mni)
        grid.world_from_voxel = affine_multiply(space->world_from_mni, grid.world_from_voxel);
    Affine mni_from_voxel = affine_multiply(space->mni_from_world, grid.world_from_voxel);

    size_t count = grid_count(&grid), in_brain = 0, covered = 0;
    Vec3 *shifts = arena_array(&scratch, Vec3, count);
    uint8_t *progress = arena_array(&scratch, uint8_t, count);
#pragma omp parallel for reduction(+ : in_brain, covered)
    for (size_t at = 0; at < count; at++) {
        Vec3 voxel = grid_voxel(&grid, at);
        PointPair pair;
        if (pair_at(mapping, affine_point(&lattice.world_from_voxel, voxel), &pair)) {
            Vec3 bend = vec3_sub(pair.from, affine_point(&space->world_from_mni, pair.to));
            if (vec3_length(bend) < LARGEST_SHIFT_MM) {
                shifts[at] = vec3_scale(bend, mapping->starts_in_mni ? 1 : -1);
                progress[at] = KNOWN;
            }
        }
        bool is_inside = is_in_brain(affine_point(&mni_from_voxel, voxel));
        in_brain += is_inside;
        covered += is_inside && progress[at] == KNOWN;
    }
    warping->covered = (float)covered / max_float((float)in_brain, 1);
    fill_gaps(&grid, shifts, progress);
    Shift *values = arena_array(arena, Shift, count);
    for (size_t at = 0; at < count; at++) values[at] = shift_of_mm(shifts[at]);
    return shift_field_of(grid, values);
}

/* ---- Its inverse ---- */

/* Improves `back` until the field leads from point + back to the point. Returns what is left. */
static float undo_at(const ShiftField *field, Vec3 point, Vec3 *back) {
    enum { MOST_ROUNDS = 40 };
    Vec3 miss = vec3_add(*back, shift_field_at(field, vec3_add(point, *back)));
    float share = 1;
    for (int round = 0; round < MOST_ROUNDS && vec3_length(miss) > INVERSE_TOLERANCE_MM; round++) {
        Vec3 trial = vec3_step(*back, miss, -share);
        Vec3 left = vec3_add(trial, shift_field_at(field, vec3_add(point, trial)));
        bool is_better = vec3_length(left) < vec3_length(miss);
        if (vec3_dot(left, miss) < -0.5f * vec3_dot(miss, miss) || !is_better) share /= 2;
        if (is_better) *back = trial, miss = left;
    }
    return vec3_length(miss);
}

static ShiftField inverse_field(Arena *arena, const ShiftField *given, Warping *warping) {
    const float voxel_mm = INVERSE_VOXEL_MM;
    Affine mni_from_voxel =
        affine_scale_and_shift(vec3_of(voxel_mm, voxel_mm, voxel_mm), BRAIN_BOX.low);
    Grid grid = {.world_from_voxel =
                     affine_multiply(warping->space.world_from_mni, mni_from_voxel)};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = (int)(box_size(BRAIN_BOX).raw[axis] / voxel_mm) + 1;
    Shift *values = arena_array(arena, Shift, grid_count(&grid));
    size_t in_brain = 0, folded = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : in_brain, folded)
    for (int k = 0; k < grid.size[2]; k++)
        for (int j = 0; j < grid.size[1]; j++) {
            Vec3 back = {0}, before = {0}; /* a row's last two lead to a guess for the next */
            for (int i = 0; i < grid.size[0]; i++) {
                Vec3 voxel = vec3_of(i, j, k), guess = i < 2 ? back : vec3_mix(before, back, 2);
                before = back;
                float miss = undo_at(given, affine_point(&grid.world_from_voxel, voxel), &guess);
                back = vec3_length(guess) < LARGEST_SHIFT_MM ? guess : (Vec3){0};
                values[grid_index(&grid, i, j, k)] = shift_of_mm(back);
                bool is_inside = is_in_brain(affine_point(&mni_from_voxel, voxel));
                in_brain += is_inside;
                folded += is_inside && miss > FOLDED_FROM_MM;
            }
        }
    warping->folded = (float)folded / (float)in_brain;
    return shift_field_of(grid, values);
}

Warping warping_of_mapping(Arena *arena, const Mapping *mapping, Affine mni_from_world) {
    Warping warping = {mni_space_of(mni_from_world)};
    ShiftField given = given_field(arena, mapping, &warping);
    ShiftField inverse = inverse_field(arena, &given, &warping);
    warping.space.warp = mapping->starts_in_mni ? (Warp){given, inverse} : (Warp){inverse, given};
    return warping;
}
