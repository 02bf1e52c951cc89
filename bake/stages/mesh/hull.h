/* The hull that wraps a hemisphere and bridges its sulci. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* The outer boundary of the points' alpha shape: what a ball of radius `alpha_mm` that comes from
 * outside cannot enter. It is a closed, oriented manifold with vertices of its own, and has no
 * faces if the points enclose nothing. */
Mesh hull_alpha_shape(Arena *arena, const Vec3 *points, uint32_t point_count, float alpha_mm);

/* The alpha shape of a few thousand of the surface's vertices: the most exposed of each place. */
Mesh hull_of_surface(Arena *arena, const Mesh *surface, const float *ambient_visibility);
