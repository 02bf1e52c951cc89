/* The turn is the orthogonal map that best takes the inflated vertices to the folded ones
 * (orthogonal Procrustes). It may mirror: then the two files disagreed about handedness, and the
 * folded one is right. Linear in the vertices. */
#include "bake/stages/mesh/inflated.h"

#include "common/affine.h"

enum { POLAR_ROUNDS = 60 };

static const float MIDLINE_CLEARANCE_MM = 1.5f;

static Vec3 mean_of(const Vec3 *points, uint32_t count) {
    double sum[3] = {0};
    for (uint32_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) sum[axis] += points[i].raw[axis];
    return vec3_of(sum[0] / count, sum[1] / count, sum[2] / count);
}

/* The orthogonal factor of a matrix, by averaging it with its inverse transpose (Higham 1986). A
 * flat surface gives none, and stays as it is. */
static Affine nearest_orthogonal(Affine a) {
    for (int round = 0; round < POLAR_ROUNDS; round++) {
        if (!affine_is_valid(a)) return affine_identity();
        Affine inverse = affine_inverse(a);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) a.m[i][j] = (a.m[i][j] + inverse.m[j][i]) / 2;
    }
    return a;
}

static Affine folded_from_inflated(const Vec3 *inflated, const Mesh *folded) {
    uint32_t count = folded->vertex_count;
    Vec3 from_mean = mean_of(inflated, count), to_mean = mean_of(folded->positions, count);
    Affine covariance = {.m[3][3] = 1};
    for (uint32_t v = 0; v < count; v++) {
        Vec3 from = vec3_sub(inflated[v], from_mean), to = vec3_sub(folded->positions[v], to_mean);
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                covariance.m[i][j] += (double)to.raw[i] * from.raw[j] / count;
    }
    return nearest_orthogonal(covariance);
}

static void fit_into(Vec3 *points, uint32_t count, Box target) {
    Box box = box_of_points(points, count);
    float scale = box_longest_side(box) > 0 ? box_longest_side(target) / box_longest_side(box) : 1;
    for (uint32_t v = 0; v < count; v++)
        points[v] = vec3_step(box_center(target), vec3_sub(points[v], box_center(box)), scale);
}

static void keep_clear(Vec3 *points, const Mesh *folded, const Mesh *other) {
    Vec3 own_mean = mean_of(folded->positions, folded->vertex_count);
    Vec3 other_mean = mean_of(other->positions, other->vertex_count);
    Vec3 away = vec3_unit(vec3_sub(own_mean, other_mean));
    Plane midline = {away, vec3_dot(away, vec3_mix(own_mean, other_mean, 0.5f))};
    float shift = 0;
    for (uint32_t v = 0; v < folded->vertex_count; v++)
        shift = max_float(MIDLINE_CLEARANCE_MM - plane_distance(midline, points[v]), shift);
    for (uint32_t v = 0; v < folded->vertex_count; v++)
        points[v] = vec3_step(points[v], away, shift);
}

Vec3 *inflated_place(Arena *arena, const Vec3 *inflated, const Mesh *folded, const Mesh *other) {
    uint32_t count = folded->vertex_count;
    Vec3 *placed = arena_array(arena, Vec3, count);
    Affine turn = folded_from_inflated(inflated, folded);
    for (uint32_t v = 0; v < count; v++) placed[v] = affine_direction(&turn, inflated[v]);
    fit_into(placed, count, mesh_bounds(folded));
    if (other) keep_clear(placed, folded, other);
    return placed;
}
