/* The three ways in which a node's children move apart. */
#pragma once

#include "view/scene/pose.h"
#include "view/scene/settings/parts.h"

typedef struct {
    ExplosionKind kind;
    float degree;
    int axis; /* or AXIS_AUTO */
    Hinge hinge;
} Explosion;

typedef struct {
    Box root, parent;
    const Box *children;
    size_t child_count;
} Family;

/* Fills a pose for each child, within its parent's space. */
void explosion_poses(const Explosion *explosion, const Family *family, Pose *poses);

/* The point of a box that a hinge names. */
Vec3 hinge_point(Hinge hinge, Box box);
