/* A Fibonacci spiral covers the unit disc evenly; lifted to the hemisphere, it has the cosine's
 * density. The source draws random directions, which need many more rays for the same noise. */
#include "bake/stages/occlusion/rays.h"

#include <assert.h>
#include <stdlib.h>

static int compare_along(const void *a, const void *b, void *axis) {
    float first = ((const Vec3 *)a)->raw[*(int *)axis],
          second = ((const Vec3 *)b)->raw[*(int *)axis];
    return (first > second) - (first < second);
}

static void sort_into_bundles(Vec3 *directions, int count) {
    if (count <= BUNDLE_RAYS) return;
    Vec3 size = box_size(box_of_points(directions, count));
    int axis = size.y > size.x;
    qsort_r(directions, count, sizeof *directions, compare_along, &axis);
    int half = (count / BUNDLE_RAYS + 1) / 2 * BUNDLE_RAYS;
    sort_into_bundles(directions, half);
    sort_into_bundles(directions + half, count - half);
}

Vec3 *rays_directions(Arena *arena, int count) {
    Vec3 *directions = arena_array(arena, Vec3, count);
    for (int i = 0; i < count; i++) {
        double radius = sqrt((i + 0.5) / count), angle = i * PI * (3 - sqrt(5));
        directions[i] = vec3_of((float)(radius * cos(angle)), (float)(radius * sin(angle)),
                                (float)sqrt(1 - radius * radius));
    }
    sort_into_bundles(directions, count);
    return directions;
}

static float elevation_of(Vec3 d) {
    return d.z / (d.z + sqrtf(d.x * d.x + d.y * d.y));
}

static float azimuth_of(Vec3 d) {
    float rise = d.y / (fabsf(d.x) + fabsf(d.y));
    return (d.x < 0 ? 2 - rise : d.y < 0 ? 4 + rise : rise) / 4;
}

static void add_ray(RayFan *fan, int ray, Vec3 direction) {
    int bundle = ray / BUNDLE_RAYS, bit = 1 << ray % BUNDLE_RAYS;
    int elevation = clamp_int(elevation_of(direction) * ELEVATION_STEPS, 0, ELEVATION_STEPS - 1);
    int azimuth = clamp_int(azimuth_of(direction) * AZIMUTH_STEPS, 0, AZIMUTH_STEPS - 1);
    fan->all.bundle[bundle] |= bit;
    for (int step = elevation + 1; step <= ELEVATION_STEPS; step++)
        fan->lower_than[step].bundle[bundle] |= bit;
    for (int step = azimuth + 1; step <= azimuth + AZIMUTH_STEPS; step++)
        fan->swept_by[step].bundle[bundle] |= bit;
    fan->slope[0][ray] = direction.x / direction.z;
    fan->slope[1][ray] = direction.y / direction.z;
}

static void add_cone(RayFan *fan, int bundle, const Vec3 *directions, int count) {
    Vec3 axis = vec3_unit(box_center(box_of_points(directions, count)));
    float cosine = 1;
    for (int i = 0; i < count; i++) cosine = min_float(cosine, vec3_dot(axis, directions[i]));
    for (int k = 0; k < 3; k++) fan->cone_axis[k][bundle] = axis.raw[k];
    float rounding = 1e-3f;
    fan->cone_spread[bundle] = (cosine > 0 ? sqrtf(1 - cosine * cosine) : 1) + rounding;
}

RayFan *rays_fan(Arena *arena, const Vec3 *directions, int count) {
    assert(count <= FAN_RAYS);
    RayFan *fan = arena_alloc_aligned(arena, 1, sizeof *fan);
    for (int ray = 0; ray < count; ray++) add_ray(fan, ray, directions[ray]);
    for (int first = 0; first < count; first += BUNDLE_RAYS)
        add_cone(fan, first / BUNDLE_RAYS, directions + first,
                 clamp_int(count - first, 1, BUNDLE_RAYS));
    return fan;
}
