/* The rays of a vertex, in its own frame: z is the normal. They lie on meridians, which are
 * half-planes that stand on the normal. A triangle then stops a run of neighbouring rays on each
 * meridian that it crosses, and the run is found without trying any ray. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

enum {
    MERIDIANS = 40,
    MERIDIAN_RAYS = 30, /* at most */
    ELEVATION_STEPS = 128,

    /* Twice round and a vector more, so that a sector that starts anywhere is one run of memory. */
    SET_WORDS = 2 * MERIDIANS + 16
};

/* The rays that take one walk together. Elevation is z / (z + |(x, y)|), which needs no arc
 * tangent. */
typedef struct {
    float first_azimuth;              /* in steps from one meridian to the next; between 0 and 1 */
    float x[SET_WORDS], y[SET_WORDS]; /* the way that each meridian points */

    /* Ray i has z * z = (i + offset) / ray_count, and the ceiling is ray_count + 1 - offset. */
    float ray_count[SET_WORDS], ceiling[SET_WORDS];

    /* A set of rays for each step of elevation: a word for each meridian, with a bit for each of
     * its rays from the horizon up. */
    uint32_t lower_than[(ELEVATION_STEPS + 1) * SET_WORDS];
} RayFan;

/* The fans that hold `count` cosine-weighted rays. Their meridians alternate. */
RayFan *rays_fans(Arena *arena, int count, int *fan_count);

/* The same rays as unit vectors. */
Vec3 *rays_directions(Arena *arena, int count);
