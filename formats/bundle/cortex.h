/* One hemisphere as a bundle holds it. Every pointer leads into the bundle. */
#pragma once

#include "common/kdtree.h"
#include "formats/bundle/bundle.h"

/* A run of faces that lie close together: the layout of a float32 [C,8] dataset. Every face's
 * normal is within the cone around `axis` whose half angle has the sine `spread`; a spread of 1
 * means that they may face any way. */
typedef struct {
    Sphere bounds;
    Vec3 axis;
    float spread;
} Cluster;

/* The outer surface with fewer faces, over the same vertices. */
typedef struct {
    const Face *faces;
    const uint32_t *cluster_offsets; /* cluster c has the faces from [c] up to [c + 1] */
    const Cluster *clusters;
    uint32_t face_count, cluster_count;
} DetailLevel;

/* What is needed to draw the outer surface: the pial one, or the white one where that is all. */
typedef struct {
    uint32_t vertex_count;
    const Vec3 *positions, *normals;
    const float *ambient_visibility;
    const uint16_t *region;

    /* The distance to the smoothed border with the nearest other region: positive if this
     * vertex's region has the higher row of the two, negative if the lower. */
    const float *border_mm;

    /* How far each level of detail strays from the surface. Level 0 has every face. */
    const float *detail_error_mm;
    uint32_t detail_count;
} CortexSurface;

/* Moved to stand where the hemisphere does, at about its size, clear of the other one. */
typedef struct {
    const Vec3 *positions, *normals;
} InflatedSurface;

/* OUTER is the pial surface, or the white one where that is all. WHITE is there only with both. */
typedef enum { BOUNDARY_OUTER, BOUNDARY_WHITE, BOUNDARY_COUNT } Boundary;

bool cortex_exists(Bundle *bundle, Side side);
bool cortex_has_boundary(Bundle *bundle, Side side, Boundary boundary);
bool cortex_has_inflated(Bundle *bundle, Side side);

bool cortex_get_surface(Bundle *bundle, Side side, CortexSurface *surface, Error *error);
bool cortex_get_inflated(Bundle *bundle, Side side, InflatedSurface *inflated, Error *error);
bool cortex_get_detail(Bundle *bundle, Side side, uint32_t level, DetailLevel *detail,
                       Error *error);

/* The tree is validated, and holds its mesh. */
bool cortex_get_tree(Bundle *bundle, Side side, Boundary boundary, KdTree *tree, Error *error);

/* The vertices of the alpha-shape hull: a few thousand points that outline the hemisphere. */
bool cortex_get_hull(Bundle *bundle, Side side, Mesh *hull, Error *error);
