#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* Roughly how much of the sky each vertex sees past the voxels of the mask that the mesh encloses:
 * 1 is all. */
float *part_shade(Arena *arena, const Mesh *mesh, const Vec3 *normals, const ByteVolume *mask);
