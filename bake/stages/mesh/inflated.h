/* An inflated surface has a space of its own: FreeSurfer centres each hemisphere on the origin. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* The inflated positions, one for each vertex of `folded`, turned to match it and brought to its
 * place and length. If there is an `other` hemisphere, they also keep clear of the plane midway
 * between the two. */
Vec3 *inflated_place(Arena *arena, const Vec3 *inflated, const Mesh *folded, const Mesh *other);
