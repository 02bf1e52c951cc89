/* Puts a table's points in world space, by what it says of their unit and their space. */
#pragma once

#include "bake/sources/placement.h"
#include "formats/points/point_file.h"

/* Moves the file's positions there. `mni` gets them in MNI152 if that is where they came from, and
 * else NULL. */
bool point_space_place(Arena *arena, const PlacementTask *task, PointFile *file, const Vec3 **mni,
                       Error *error);
