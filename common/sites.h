/* Where a map has its values, if not on a grid. Its sites are then a list: the left hemisphere's
 * vertices, the right one's, and any voxels that came with them; or else the rows of the subject's
 * regions. Such a map passes for a volume of one row, with a voxel for each site. */
#pragma once

#include "common/volume.h"

typedef enum { SITES_GRID, SITES_VERTICES, SITES_REGIONS } SiteKind;

typedef struct {
    SiteKind kind;
    uint32_t count;
    uint32_t vertex_count[SIDE_COUNT]; /* of the subject's hemispheres */
    const Vec3 *positions; /* in world space; a vertex's is half way across the cortex */
    const float *area_mm2; /* a vertex's share of the white surface; 0 for any other site */

    /* Only a bake has these. Site s touches neighbors[offsets[s]] up to neighbors[offsets[s + 1]].
     */
    const uint32_t *offsets, *neighbors;
} Sites;

/* Cubes of a lattice that stand for sites in a volume. Cell (i, j, k) is centred on that many edges
 * from the world's origin. */
typedef struct {
    uint32_t count;
    const int16_t (*at)[3];
    const uint32_t *site;
} SiteCells;

static inline Grid sites_row(const Sites *sites) {
    return (Grid){{(int)sites->count, 1, 1}, affine_identity()};
}

static inline uint32_t sites_first_vertex(const Sites *sites, Side side) {
    return side == SIDE_RIGHT ? sites->vertex_count[SIDE_LEFT] : 0;
}

/* SIDE_COUNT for a site that is no vertex. */
static inline Side sites_side(const Sites *sites, uint32_t site) {
    uint32_t left = sites->vertex_count[SIDE_LEFT];
    if (sites->kind != SITES_VERTICES) return SIDE_COUNT;
    return site < left                                     ? SIDE_LEFT
           : site - left < sites->vertex_count[SIDE_RIGHT] ? SIDE_RIGHT
                                                           : SIDE_COUNT;
}

/* These take NULL for a map on a grid. The first gives a place in the coordinates of `grid`, which
 * for a row of sites are the world's. */
static inline Vec3 sites_voxel(const Sites *sites, const Grid *grid, uint32_t site) {
    return sites ? sites->positions[site] : grid_voxel(grid, site);
}

static inline float sites_area_mm2(const Sites *sites, uint32_t site) {
    return sites ? sites->area_mm2[site] : 0;
}

/* The unit of an extent, for a legend; NULL for voxels. */
static inline const char *sites_extent_unit(const Sites *sites) {
    if (!sites || sites->kind != SITES_VERTICES) return NULL;
    return sites_side(sites, sites->count - 1) == SIDE_COUNT ? "mm\u00b2 or voxels" : "mm\u00b2";
}

/* What an extent is held against: a cluster's area if it is on the cortex, and else its count. */
static inline double cluster_extent(uint32_t site_count, double area_mm2) {
    return area_mm2 > 0 ? area_mm2 : site_count;
}
