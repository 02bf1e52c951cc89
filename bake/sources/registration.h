/* An input's --register: a transform that leads to the subject, whichever way its file has it. */
#pragma once

#include "bake/sources/placement.h"

/* `grid` is the input's, in its own space; NULL for points. Logs what it had to assume. */
bool registration_read(const PlacementTask *task, const Grid *grid, Affine *world_from_source,
                       Error *error);
