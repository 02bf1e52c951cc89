/* The triangles from which the cap on one face of the cut is drawn. */
#pragma once

#include "view/gpu/frame.h"

/* Half of the widest gap between the medial walls that is bridged. */
static const float CAP_BRIDGE_REACH_MM = 2.5f;

typedef struct {
    Vec3 position;
    Vec3 outward; /* for a ribbon: the way that its edge moves when it is widened */
} CapVertex;

typedef struct {
    int first, count;
} Run;

typedef struct {
    LIST(CapVertex) vertices;
    Run winding[BOUNDARY_COUNT]; /* triangles whose signed count is not 0 inside that surface */
    Run solid_winding, solid_rim;
    Run cover; /* all of the face that the cap can lie on */

    /* Triangle strips of no width along the outer surface: where it is free, and where it lies
     * within white matter or a deep structure, closing one hemisphere off from the other. */
    Run rim, medial_wall;
    Run fringe; /* those pieces of the wall that have other tissue within a bridge's reach */

    /* On a plane: the white surface's outline; the outer one's where it is free; and the rest of
     * that with the solid's. The last two together are closed. */
    SegmentList seams, rims, walls;
} CapShapes;

/* The surfaces of the hemispheres that are shown; one that is absent has no faces. */
typedef struct {
    KdTree tree[SIDE_COUNT][BOUNDARY_COUNT];
    Mesh solid;         /* the plan's */
    LabelVolume labels; /* it has no values if the bundle has none */
    const uint8_t *region_kinds;
} CapSources;

CapShapes cap_shapes_on_plane(Arena *arena, const CapSources *sources, Plane plane,
                              float tolerance_mm);

/* The sphere's shapes come in two sets, since the winding holds only for the frame's camera: all
 * but the winding, and the winding alone. */
CapShapes cap_shapes_on_sphere(Arena *arena, const CapSources *sources, Sphere sphere);
CapShapes cap_shapes_before_sphere(Arena *arena, const CapSources *sources, const Frame *frame);
