/* Affine maps between coordinate spaces. Each is named `to_from_from`, so that a product reads as
 * a chain: world_from_voxel = affine_multiply(world_from_mni, mni_from_voxel). */
#pragma once

#include "common/geometry.h"

/* m[row][column], acting on column vectors: the layout of a float64 [4,4] dataset. */
typedef struct {
    double m[4][4];
} Affine;

Affine affine_identity(void);
Affine affine_scale_and_shift(Vec3 scale, Vec3 shift);
Affine affine_multiply(Affine a, Affine b);

/* Negative for a map that mirrors. */
double affine_determinant(Affine a);

/* Finite, invertible, and with a last row of 0 0 0 1. Check every matrix from outside. */
bool affine_is_valid(Affine a);

/* Needs a valid map. */
Affine affine_inverse(Affine a);

/* Where a unit step along an axis leads: for a world_from_voxel, one edge of a voxel. */
Vec3 affine_axis(Affine a, int axis);

/* The points that it takes to this level of an axis. The normal points to the higher levels. */
Plane affine_level_plane(Affine a, int axis, float level);

/* The box around the mapped box. */
Box affine_box(Affine a, Box box);

static inline Vec3 affine_point(const Affine *a, Vec3 p) {
    Vec3 mapped;
    for (int row = 0; row < 3; row++) {
        const double *m = a->m[row];
        mapped.raw[row] = (float)(m[0] * p.x + m[1] * p.y + m[2] * p.z + m[3]);
    }
    return mapped;
}

static inline Vec3 affine_direction(const Affine *a, Vec3 d) {
    Vec3 mapped;
    for (int row = 0; row < 3; row++)
        mapped.raw[row] = (float)(a->m[row][0] * d.x + a->m[row][1] * d.y + a->m[row][2] * d.z);
    return mapped;
}
