/* What is cut away: all that lies beyond the plane, inside the corner or inside the sphere.
 * shaders/gpu/cut.glsl is the same for the GPU. */
#pragma once

#include "view/settings/settings.h"

typedef struct {
    bool has_plane, has_corner, has_sphere;
    Plane plane;
    Plane corner[3]; /* the corner is what lies beyond all three */
    Sphere sphere;
} Cut;

enum { CUT_MAX_PLANES = 4 };

Cut cut_from_settings(const Settings *settings);

/* One of the CUT_BY constants. */
static inline int cut_kind(const Cut *cut) {
    if (cut->has_corner || cut->has_sphere) return CUT_BY_ANY;
    return cut->has_plane ? CUT_BY_PLANE : CUT_BY_NOTHING;
}

static inline bool cut_is_on(const Cut *cut) {
    return cut_kind(cut) != CUT_BY_NOTHING;
}

/* By the user: a plane that is still "auto" does not count. */
static inline bool cut_is_asked(const Settings *settings) {
    Cut cut = cut_from_settings(settings);
    return cut_is_on(&cut);
}

/* Positive where the point is cut away. Its size never exceeds the distance, in mm, to the cut. */
float cut_depth(const Cut *cut, Vec3 point);

/* The planes in use, the plane before the corner's three; returns how many. */
int cut_planes(const Cut *cut, Plane planes[CUT_MAX_PLANES]);

/* The distances, which may be negative, at which a ray's line enters the sphere and leaves it. If
 * it misses, the answer is false and both are where it comes nearest. */
bool cut_sphere_chord(Sphere sphere, Ray ray, float *enter, float *leave);

/* The distances, in order, at which the ray passes between what is kept and what is cut away. */
enum { CUT_MAX_CROSSINGS = CUT_MAX_PLANES + 2 };
int cut_crossings(const Cut *cut, Ray ray, float distances[CUT_MAX_CROSSINGS]);
