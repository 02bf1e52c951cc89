/* Voxel grids. Voxel (i, j, k) is centred on those whole coordinates, and i runs fastest in memory,
 * so the values have the layout of a [K,J,I] dataset. */
#pragma once

#include "common/affine.h"

typedef struct {
    int size[3]; /* I, J, K */
    Affine world_from_voxel;
} Grid;

typedef struct {
    Grid grid;
    const float *values;
} Volume;

/* Eight-bit intensities, for the anatomy. */
typedef struct {
    Grid grid;
    const uint8_t *values;
} ByteVolume;

/* Rows of a table of regions; 0 is no label. */
typedef struct {
    Grid grid;
    const uint16_t *values;
} LabelVolume;

/* Statistic maps mark what lies outside their mask with 0 or with NaN. */
static inline bool value_is_data(float value) {
    return value != 0 && isfinite(value);
}

static inline size_t grid_count(const Grid *grid) {
    return (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
}

static inline bool grid_contains(const Grid *grid, int i, int j, int k) {
    return i >= 0 && j >= 0 && k >= 0 && i < grid->size[0] && j < grid->size[1] &&
           k < grid->size[2];
}

static inline size_t grid_index(const Grid *grid, int i, int j, int k) {
    return ((size_t)k * (size_t)grid->size[1] + (size_t)j) * (size_t)grid->size[0] + (size_t)i;
}

/* The box from the first voxel to the last, in voxel coordinates. */
static inline Box grid_voxels(const Grid *grid) {
    return (Box){.high = vec3_of(grid->size[0] - 1, grid->size[1] - 1, grid->size[2] - 1)};
}

/* How far apart in memory two voxels are that are neighbours along an axis. */
static inline size_t grid_stride(const Grid *grid, int axis) {
    return grid_index(grid, axis == 0, axis == 1, axis == 2);
}

/* The length of a voxel along an axis. */
static inline float grid_edge_mm(const Grid *grid, int axis) {
    return vec3_length(affine_axis(grid->world_from_voxel, axis));
}

static inline double grid_voxel_mm3(const Grid *grid) {
    return fabs(affine_determinant(grid->world_from_voxel));
}

/* The voxel coordinates of an index. */
Vec3 grid_voxel(const Grid *grid, size_t index);

/* The index of the voxel around a point in voxel coordinates; false outside the grid. */
static inline bool grid_nearest(const Grid *grid, Vec3 voxel, size_t *index) {
    int at[3];
    for (int axis = 0; axis < 3; axis++) {
        float from_face = voxel.raw[axis] + 0.5f;
        if (!(from_face >= 0 && from_face < (float)grid->size[axis])) return false;
        at[axis] = (int)from_face;
    }
    *index = grid_index(grid, at[0], at[1], at[2]);
    return true;
}

/* The world box around all voxels, to their outer faces. */
Box grid_bounds(const Grid *grid);

/* Whether they have the same voxels in the same places, but for the rounding in a header. */
bool grid_is_same(const Grid *a, const Grid *b);

/* Trilinear, at voxel coordinates. NaN, infinities and the outside count as 0. */
float volume_sample(const Volume *volume, Vec3 voxel);

/* The label of the nearest voxel within 10 mm for which `is_wanted[label]` holds, since many peaks
 * of a normalised map just miss the grey matter. Without one, the label at the point, or 0. */
uint16_t label_near(const LabelVolume *labels, const bool *is_wanted, Vec3 point);

/* The same for another reach. */
uint16_t label_within(const LabelVolume *labels, const bool *is_wanted, Vec3 point, float reach_mm);
