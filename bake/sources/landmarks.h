/* Measures a transform against what is known of every brain in MNI152 space: where its regions'
 * centres lie, and how far its outline reaches. */
#pragma once

#include "bake/stages/spaces/affine_fit.h"
#include "common/warp.h"
#include "formats/bundle/bundle.h"

typedef struct {
    LIST(PointPair) centers; /* from the world to MNI space; none if they are too few to tell */
    bool has_parcels;        /* some of them are the cortex's */
    LIST(Vec3) outline;      /* points all over the brain; none if its edge is not known */

} Landmarks;

/* Of the brain that the bundle holds so far. */
bool landmarks_find(Arena *arena, Bundle *bundle, bool needs_outline, Landmarks *landmarks,
                    Error *error);

/* The centres' median distance, and the outline's root mean square; NaN without them. */
float landmarks_center_error_mm(const Landmarks *landmarks, const MniSpace *space);
float landmarks_outline_error_mm(const Landmarks *landmarks, const MniSpace *space);

/* The affine that suits the centres best; it is not known if there are none, or they give none. */
MniSpace landmarks_fit(const Landmarks *landmarks);
