/* Rigid motions that can be blended (McGraw and Guayaquil-Sosa 2017, section 3.2). */
#pragma once

#include <cglm/struct/quat.h>

#include "common/affine.h"

/* A turn about the pivot, and then a shift. */
typedef struct {
    versors turn; /* a unit quaternion */
    Vec3 pivot, shift;
} Pose;

static const Pose POSE_AT_REST = {.turn.w = 1};

/* The angle about an axis from one direction to another, from -pi to pi. */
float angle_about(Vec3 axis, Vec3 from, Vec3 to);

static inline bool pose_turns(Pose pose) {
    return glms_quat_imaglen(pose.turn) > 0;
}

Pose pose_then(Pose first, Pose second);
Pose pose_inverse(Pose pose);
Affine pose_matrix(Pose pose);

/* Slerp for the turn, and straight lines for the rest. */
Pose pose_mix(Pose from, Pose to, float share);

/* Whether no point of a brain would tell them apart. */
bool pose_is_near(Pose a, Pose b);
