#include "common/affine.h"

Affine affine_identity(void) {
    return affine_scale_and_shift(vec3_of(1, 1, 1), vec3_of(0, 0, 0));
}

Affine affine_scale_and_shift(Vec3 scale, Vec3 shift) {
    return (Affine){{{scale.x, 0, 0, shift.x},
                     {0, scale.y, 0, shift.y},
                     {0, 0, scale.z, shift.z},
                     {0, 0, 0, 1}}};
}

Affine affine_multiply(Affine a, Affine b) {
    Affine product = {0};
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++)
            for (int k = 0; k < 4; k++) product.m[row][column] += a.m[row][k] * b.m[k][column];
    return product;
}

static double cofactor(const Affine *a, int row, int column) {
    const double *next = a->m[(row + 1) % 3], *last = a->m[(row + 2) % 3];
    int i = (column + 1) % 3, j = (column + 2) % 3;
    return next[i] * last[j] - next[j] * last[i];
}

double affine_determinant(Affine a) {
    double sum = 0;
    for (int column = 0; column < 3; column++) sum += a.m[0][column] * cofactor(&a, 0, column);
    return sum;
}

bool affine_is_valid(Affine a) {
    const double largest = 1e9, flattest = 1e-6; /* of an entry; of a cell against its edges */
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            if (!(fabs(a.m[row][column]) < largest)) return false;
    if (a.m[3][0] != 0 || a.m[3][1] != 0 || a.m[3][2] != 0 || a.m[3][3] != 1) return false;
    double edges = 1;
    for (int axis = 0; axis < 3; axis++) edges *= vec3_length(affine_axis(a, axis));
    return edges > 0 && fabs(affine_determinant(a)) > flattest * edges;
}

Affine affine_inverse(Affine a) {
    Affine inverse = {.m[3][3] = 1};
    double determinant = affine_determinant(a);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            inverse.m[row][column] = cofactor(&a, column, row) / determinant;
            inverse.m[row][3] -= inverse.m[row][column] * a.m[column][3];
        }
    return inverse;
}

Vec3 affine_axis(Affine a, int axis) {
    return vec3_of((float)a.m[0][axis], (float)a.m[1][axis], (float)a.m[2][axis]);
}

Plane affine_level_plane(Affine a, int axis, float level) {
    const double *row = a.m[axis];
    Vec3 normal = vec3_of(row[0], row[1], row[2]);
    return (Plane){vec3_unit(normal), (level - (float)row[3]) / vec3_length(normal)};
}

Box affine_box(Affine a, Box box) {
    Box mapped = box_empty();
    for (int corner = 0; corner < 8; corner++)
        mapped = box_with_point(mapped, affine_point(&a, box_corner(box, corner)));
    return mapped;
}
