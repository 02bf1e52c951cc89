/* What a map or a series has in place of a grid, if its values are on vertices or on regions. */
#pragma once

#include "common/sites.h"
#include "formats/bundle/bundle.h"

typedef struct {
    Sites sites;
    const uint16_t *vertex_region[SIDE_COUNT]; /* for a map of regions: each vertex's site */

    /* The ribbon's cells are the subject's, and name vertices: the left ones, then the right ones.
     * The others name sites. Both stand in the order of a volume's voxels. */
    SiteCells ribbon, others;
    float cell_mm;
} MapSites;

/* `group` is such as "/maps/0". */
bool map_sites_get_kind(Bundle *bundle, const char *group, SiteKind *kind, Error *error);
bool map_sites_get(Bundle *bundle, const char *group, MapSites *got, Error *error);

/* The site that a vertex of the ribbon shows. */
static inline uint32_t map_sites_of_vertex(const MapSites *map, uint32_t vertex) {
    uint32_t left = map->sites.vertex_count[SIDE_LEFT];
    if (map->sites.kind != SITES_REGIONS) return vertex;
    return vertex < left ? map->vertex_region[SIDE_LEFT][vertex]
                         : map->vertex_region[SIDE_RIGHT][vertex - left];
}

/* The site whose cell holds a point; false if none does. */
bool map_sites_at(const MapSites *map, Vec3 point, uint32_t *site);

/* These keep the arrays' pointers, as bundle_put does. */
void map_sites_put(Bundle *bundle, const char *group, const Sites *sites, SiteCells others);
void map_sites_put_ribbon(Bundle *bundle, SiteCells ribbon, float cell_mm);
