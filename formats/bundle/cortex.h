/* One hemisphere as a bundle holds it. Every pointer leads into the bundle. */
#pragma once

#include "common/cluster.h"
#include "common/kdtree.h"
#include "formats/bundle/bundle.h"

/* What is needed to draw the outer surface: the pial one, or the white one where that is all. */
typedef struct {
    uint32_t vertex_count;
    const Vec3 *positions, *normals;
    const float *ambient_visibility;
    const int8_t *curvature;      /* positive in a sulcus; NULL if the bundle has none */
    const float *sulcal_depth_mm; /* likewise */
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

/* Two numbers for each vertex, which are finite for the corners of its faces. */
typedef struct {
    const float (*positions)[2];
    const Face *faces;
    uint32_t face_count;
    Box bounds; /* with a z of 0 */
} FlatSurface;

/* OUTER is the pial surface, or the white one where that is all. WHITE is there only with both. */
typedef enum { BOUNDARY_OUTER, BOUNDARY_WHITE, BOUNDARY_COUNT } Boundary;

bool cortex_exists(Bundle *bundle, Side side);
bool cortex_has_boundary(Bundle *bundle, Side side, Boundary boundary);
bool cortex_has_inflated(Bundle *bundle, Side side);
bool cortex_has_flat(Bundle *bundle, Side side);

bool cortex_get_surface(Bundle *bundle, Side side, CortexSurface *surface, Error *error);
bool cortex_get_inflated(Bundle *bundle, Side side, InflatedSurface *inflated, Error *error);
bool cortex_get_flat(Bundle *bundle, Side side, FlatSurface *flat, Error *error);
bool cortex_get_detail(Bundle *bundle, Side side, uint32_t level, DetailLevel *detail,
                       Error *error);

/* With the source's faces, in their order. */
bool cortex_get_mesh(Bundle *bundle, Side side, Boundary boundary, Mesh *mesh, Error *error);

/* A web page leaves its trees out, since they are quick to build. */
bool cortex_has_tree(Bundle *bundle, Side side, Boundary boundary);

/* The tree is validated, and holds its mesh. */
bool cortex_get_tree(Bundle *bundle, Side side, Boundary boundary, KdTree *tree, Error *error);

/* The vertices of the alpha-shape hull: a few thousand points that outline the hemisphere. It
 * is empty for a surface of fewer than five vertices. */
bool cortex_get_hull(Bundle *bundle, Side side, Mesh *hull, Error *error);
