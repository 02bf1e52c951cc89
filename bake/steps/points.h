/* What the step of connections needs from that of points. */
#pragma once

#include "bake/steps/steps.h"
#include "formats/points/point_file.h"

/* Adds points that are in world space to the bundle. Their arrays must live in the bake's arena.
 * `mni` may be NULL. */
bool step_put_points(Bake *bake, const PointFile *file, const Vec3 *mni, const char *title,
                     Error *error);
