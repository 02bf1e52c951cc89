/* Groups a mesh's faces into patches that are small and face one way. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

typedef struct {
    uint32_t size;   /* the faces of a patch; the last may have fewer */
    float facing_mm; /* faces whose normals differ by a radian count as this far apart */
} PatchOptions;

/* The faces, reordered so that each run of `size` is a patch. Each aligned run of 2, 4, 8, ...
 * patches lies close together too, so the order is also a tree. */
Face *patches_sort(Arena *arena, const Mesh *mesh, PatchOptions options);
