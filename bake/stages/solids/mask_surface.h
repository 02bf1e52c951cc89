#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* A closed surface around the voxels that are positive and at least `least`, with no steps where
 * the shape is broad, and with its specks and threads still there. */
Mesh mask_surface(Arena *arena, const Volume *volume, float least);
