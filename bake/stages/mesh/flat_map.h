/* A flat map's file may have it in any plane, turned any way, and seen from either side. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

typedef struct {
    float right, up;
} FlatPoint;

/* A point for each vertex, NaN for one that no face of `flat` uses. The map is seen from outside,
 * is turned like its hemisphere's lateral view, and has the area that it had when folded. The left
 * one lies left of 0 and the right one right of it, so that the occipital poles meet. NULL if
 * `flat` is not flat. */
FlatPoint *flat_map_place(Arena *arena, const Mesh *flat, const Mesh *folded, const Vec3 *normals,
                          Side side);
