/* What of the volumes lies under the pointer. */
#pragma once

#include "view/scene/volumes/volumes.h"

/* The area that gives most of the light along a ray. `surface_mm` is the distance to the cortex or
 * its cap, or INFINITY. `picked->area` is 0 if no area shows there. */
bool volumes_pick_area(const Scene *scene, Ray ray, float surface_mm, AreaChoice *picked,
                       Error *error);

/* The distance at which the anatomy, where it is shown, has stopped half the light; or INFINITY. */
float volumes_pick_anatomy(const Scene *scene, Ray ray);
