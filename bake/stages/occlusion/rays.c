/* Rays that are even in azimuth and in z * z have the cosine's density. Each meridian's are shifted
 * by the golden ratio against the last one's, so no two have the same elevation. On a cortex, 1000
 * such rays miss the converged value by 0.0011 on average, as those of a Fibonacci spiral do. The
 * source draws random directions, which need many more rays for the same noise. */
#include "bake/stages/occlusion/rays.h"

#include "common/count.h"

static Vec3 direction_of(const RayFan *fan, int m, int ray) {
    double offset = fan->ray_count[m] + 1.0 - fan->ceiling[m];
    double z_squared = (ray + offset) / fan->ray_count[m], across = sqrt(1 - z_squared);
    return vec3_of(across * fan->x[m], across * fan->y[m], sqrt(z_squared));
}

static void set_meridian(RayFan *fan, int m, int ray_count, double offset) {
    double angle = 2 * PI * (m % MERIDIANS + (double)fan->first_azimuth) / MERIDIANS;
    fan->x[m] = cos(angle), fan->y[m] = sin(angle);
    fan->ray_count[m] = ray_count, fan->ceiling[m] = ray_count + 1 - offset;
    for (int ray = 0; ray < ray_count; ray++) {
        Vec3 d = direction_of(fan, m, ray);
        float elevation = d.z / (d.z + sqrtf(d.x * d.x + d.y * d.y));
        int own_step = clamp_int(elevation * ELEVATION_STEPS, 0, ELEVATION_STEPS - 1);
        for (int step = own_step + 1; step <= ELEVATION_STEPS; step++)
            fan->lower_than[step * SET_WORDS + m] |= 1u << ray;
    }
}

RayFan *rays_fans(Arena *arena, int count, int *fan_count) {
    *fan_count = groups_of(count, MERIDIANS * MERIDIAN_RAYS);
    RayFan *fans = arena_array(arena, RayFan, *fan_count);
    for (int f = 0; f < *fan_count; f++) fans[f].first_azimuth = (f + 0.5f) / *fan_count;

    /* Some meridians have one ray more than the others. Each kind has its own series of offsets,
     * which could otherwise keep step with the kinds and favour some elevations. */
    int64_t total = (int64_t)*fan_count * MERIDIANS;
    int seen[2] = {0};
    for (int64_t m = 0; m < total; m++) {
        int ray_count = (m + 1) * count / total - m * count / total;
        double offset = fmod(0.5 + seen[ray_count % 2]++ * (sqrt(5) - 1) / 2, 1);
        for (int word = m / *fan_count; word < SET_WORDS; word += MERIDIANS)
            set_meridian(&fans[m % *fan_count], word, ray_count,
                         clamp_float(offset, 1e-3f, 1 - 1e-3f));
    }
    return fans;
}

Vec3 *rays_directions(Arena *arena, int count) {
    SCRATCH(scratch);
    int fan_count, at = 0;
    const RayFan *fans = rays_fans(&scratch, count, &fan_count);
    Vec3 *directions = arena_array(arena, Vec3, count);
    for (int m = 0; m < MERIDIANS; m++)
        for (const RayFan *fan = fans; fan < fans + fan_count; fan++)
            for (int ray = 0; ray < (int)fan->ray_count[m]; ray++)
                directions[at++] = direction_of(fan, m, ray);
    return directions;
}
