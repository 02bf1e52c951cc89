/* What the cortex's C and GLSL share. */
#pragma once

#define ATTRIBUTE_REGION 3
#define ATTRIBUTE_BORDER 4
#define ATTRIBUTE_INFLATED_POSITION 5
#define ATTRIBUTE_INFLATED_NORMAL 6
#define ATTRIBUTE_PAINT 7
#define ATTRIBUTE_CURVATURE 8
#define ATTRIBUTE_FLAT_POSITION 9

#define PART_SOLID 3 /* after the hemispheres and PART_FLUID */

#define WALL_CLEARANCE_MM 0.5f /* between the medial wall and the face of a halved solid */

/* What lies under the paint. */
#define GROUND_NONE 0 /* an earlier coat; or nothing, for the shell */
#define GROUND_REGIONS 1
#define GROUND_CURVATURE 2
#define GROUND_PLAIN 3
#define GROUND_PAPER 4

#define TISSUE_WITHIN 0 /* the cortex's surfaces, or the solid */
#define TISSUE_BRIDGE 1 /* just outside the pial surface, where the hemispheres are joined */
#define TISSUE_RIM 2    /* the line along the pial surface */

#define FACE_ALONE 0 /* the plane is all of the cut */
#define FACE_OF_SEVERAL 1
#define FACE_MIDLINE 2 /* where the solid ends beside one hemisphere */

#define LABELS_NONE 0
#define LABELS_NEAREST 1
#define LABELS_SMOOTH 2

/* PAINT is 0 for none, 1 for a value at each vertex, or this. */
#define PAINT_BY_REGION 2
