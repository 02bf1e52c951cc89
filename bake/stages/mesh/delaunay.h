/* The Delaunay tetrahedra of a set of points, by Qhull. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

#define NO_TETRAHEDRON UINT32_MAX

typedef struct {
    /* Seen from outside, corners 1, 2 and 3 run counter-clockwise. */
    uint32_t corner[4];
    uint32_t neighbor[4]; /* opposite each corner; NO_TETRAHEDRON on the convex hull */
    Sphere circumsphere;
} Tetrahedron;

typedef struct {
    const Tetrahedron *items;
    uint32_t count;
} Tetrahedra;

/* None for fewer than five points, or if Qhull gives up. */
Tetrahedra delaunay_tetrahedra(Arena *arena, const Vec3 *points, uint32_t point_count);

/* The face opposite a corner, counter-clockwise from outside the tetrahedron. */
Face tetrahedron_face(const Tetrahedron *tetrahedron, int corner);
