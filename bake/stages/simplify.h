/* Levels of detail: fewer faces over the same vertices. */
#pragma once

#include "common/kdtree.h"

/* About `face_count` faces, or more where the shape allows no fewer. The result shares the mesh's
 * positions. A closed mesh stays closed. */
Mesh simplify_mesh(Arena *arena, const Mesh *mesh, uint32_t face_count);

/* How far a simplified mesh and the full one stray from each other, in millimetres: the greatest
 * distance from a vertex of the full mesh to the simplified one, or from the middle of a
 * simplified face or edge to the full one. */
float simplify_error_mm(const KdTree *full, const Mesh *simplified);
