#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* The closed outer surface of the head in an image of any contrast in which air is dark. It has no
 * faces if the image shows nothing. */
Mesh scalp_extract(Arena *arena, const Volume *anatomy);
