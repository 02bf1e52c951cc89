/* A node split into slabs: where each lies, and how it moves. */
#pragma once

#include "view/scene/parts/explosion.h"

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
