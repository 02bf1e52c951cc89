/* Keeping some of a mesh: its connected pieces, and the vertices that its faces use. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

/* The piece with the most vertices: no islands, and no cavities. It has vertices of its own. */
Mesh mesh_largest_piece(Arena *arena, const Mesh *mesh);

/* Leaves out the pieces of fewer vertices than `least`, unless they are over a tenth of the mesh.
 * The result shares the mesh's positions. */
Mesh mesh_without_dust(Arena *arena, const Mesh *mesh, uint32_t least);

/* Numbers the vertices as the faces first use them, and drops the rest. The meshes share their
 * positions, before and after. */
void meshes_compact(Arena *arena, Mesh *meshes, size_t count);
