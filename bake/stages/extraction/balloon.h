/* Grows the outer surface from the middle of the cortex. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* Both volumes are on one grid. */
typedef struct {
    Volume room;     /* positive where the surface may be, and about 1 a voxel within that */
    Volume nearness; /* falls on the way out of a gyrus, and rises again towards the next */
    float gap_mm;    /* to leave between the banks of a sulcus */
} Balloon;

/* Blows a closed mesh up until it runs out of room or meets the opposite bank, keeping it smooth.
 * The result shares its faces. */
Mesh balloon_inflate(Arena *arena, const Mesh *mesh, const Balloon *balloon);
