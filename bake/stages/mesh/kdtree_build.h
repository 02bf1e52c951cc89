#pragma once

#include "common/kdtree.h"

/* The tree's arrays go in the arena; the mesh's must outlive it. Positions must be finite. */
KdTree kdtree_build(Arena *arena, const Mesh *mesh);
