/* Moving the cut's plane so that it is never lost (Jainek 2007, section 8.2). Each result passes
 * through the brain. */
#pragma once

#include "view/scene/scene.h"

/* The plane's point that is nearest to the scene's centre. */
Vec3 plane_pivot(const Scene *scene, Plane plane);

/* The lowest and the highest offset at which a plane of this normal meets the brain. */
void plane_range(const Scene *scene, Vec3 normal, float *low, float *high);

Plane plane_through(const Scene *scene, Vec3 point, Vec3 normal);
Plane plane_moved(const Scene *scene, Plane plane, float distance_mm);

/* Turned about `pivot`, counter-clockwise around `turn`, whose length is the angle in radians. */
Plane plane_tilted(const Scene *scene, Plane plane, Vec3 pivot, Vec3 turn);
