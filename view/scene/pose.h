/* Rigid motions that can be blended (McGraw and Guayaquil-Sosa 2017, section 3.2). */
#pragma once

#include "common/affine.h"

/* A unit quaternion. */
typedef struct {
    Vec3 axis_sine;
    float cosine;
} Turn;

/* A turn about the pivot, and then a shift. */
typedef struct {
    Turn turn;
    Vec3 pivot, shift;
} Pose;

static const Pose POSE_AT_REST = {.turn.cosine = 1};

/* Counter-clockwise seen from the tip of the unit vector. */
Turn turn_about(Vec3 axis, float radians);

/* The shortest that takes one unit vector to another, which is not its opposite. */
Turn turn_between(Vec3 from, Vec3 to);

Turn turn_then(Turn first, Turn second);
Vec3 turn_apply(Turn turn, Vec3 direction);

/* The angle about an axis from one direction to another, from -pi to pi. */
float angle_about(Vec3 axis, Vec3 from, Vec3 to);

Pose pose_then(Pose first, Pose second);
Pose pose_inverse(Pose pose);
Affine pose_matrix(Pose pose);

/* Slerp for the turn, and straight lines for the rest. */
Pose pose_mix(Pose from, Pose to, float share);

/* Whether no point of a brain would tell them apart. */
bool pose_is_near(Pose a, Pose b);
