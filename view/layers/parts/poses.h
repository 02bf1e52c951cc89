/* Rigid motions that can be blended, and the ways in which a node's children and its slabs move
 * apart (McGraw and Guayaquil-Sosa 2017, section 3.2). */
#pragma once

#include <cglm/struct/quat.h>

#include "common/affine.h"
#include "view/layers/parts/settings.h"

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

/* ---- Explosions ---- */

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

/* ---- Slabs ---- */

typedef struct {
    int count;
    bool has_ribbons;

    /* The world's axes, turned as little as brings one of them, `along`, across the slabs. */
    Vec3 axes[3];
    int along;
    Box box; /* around the node, in the coordinates of those axes */
} Slabs;

/* Its box is still empty. */
Slabs slabs_start(const NodeLook *look);

/* A point in the coordinates of the axes, and back. */
Vec3 slabs_local(const Slabs *slabs, Vec3 point);
Vec3 slabs_world(const Slabs *slabs, Vec3 local);

/* The part of the box that a slab takes. */
Box slabs_box(const Slabs *slabs, int slab);

/* A slab is what lies between two heights along the normal. One that is narrowed to a cylinder
 * also lies within `radius` of the line through `center`. */
typedef struct {
    Vec3 normal;
    float low, high;
    Vec3 center;
    float radius; /* infinite for a whole slab */
} SlabShape;

SlabShape slabs_shape(const Slabs *slabs, int slab);

/* The gap between slabs, in thicknesses, also when it is auto. */
float slabs_spread(const NodeLook *look);

/* Spread apart, or fanned about an edge of the box. */
Pose slabs_pose(const Slabs *slabs, const NodeLook *look, int slab);

/* The viewer's directions, in the node's own space. */
typedef struct {
    Vec3 right, up, toward;
} Viewer;

/* Slid clear of the others, and turned upright to face the viewer. */
Pose slabs_picked_pose(const Slabs *slabs, const NodeLook *look, int slab, Viewer viewer);
