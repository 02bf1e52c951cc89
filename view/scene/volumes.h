/* The anatomy and the maps that are shown. */
#pragma once

#include "view/scene/scene.h"

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
bool volumes_open(Scene *scene, Error *error);
bool volumes_update(Scene *scene, Error *error);

/* Whether an iso-surface of the anatomy stands in place of the cortex. */
bool volumes_replace_cortex(const Scene *scene);

/* What to frame when no cortex is shown. */
Box volumes_bounds(const Scene *scene);

/* Of the maps and the hemispheres that are shown; false if nothing passes the threshold. */
bool volumes_strongest_peak(const Scene *scene, Vec3 *peak);
