#include "formats/bundle/map_sites.h"

#include <stdlib.h>

#include "formats/bundle/cortex.h"

static const char *const KIND_WORDS[] = {"", "vertices", "regions"};

bool map_sites_get_kind(Bundle *bundle, const char *group, SiteKind *kind, Error *error) {
    const char *word;
    *kind = SITES_GRID;
    if (!bundle_has(bundle, "%s/sites", group)) return true;
    if (!bundle_get_text(bundle, &word, error, "%s/sites/kind", group)) return false;
    *kind = text_equal(word, KIND_WORDS[SITES_REGIONS]) ? SITES_REGIONS : SITES_VERTICES;
    return true;
}

static bool get_cells(Bundle *bundle, const char *group, size_t site_count, SiteCells *cells,
                      Error *error) {
    Array at, site;
    if (!bundle_get(bundle, &at, error, "%s/cells", group) ||
        !bundle_get(bundle, &site, error, "%s/cell_site", group))
        return false;
    *cells = (SiteCells){(uint32_t)at.rows, at.data, site.data};
    bool is_within = true;
    for (uint32_t n = 0; n < cells->count; n++) is_within &= cells->site[n] < site_count;
    return is_within || bundle_fail(bundle, error, "%s/cell_site names what is not there", group);
}

bool map_sites_get(Bundle *bundle, const char *group, MapSites *got, Error *error) {
    SCRATCH(scratch);
    *got = (MapSites){0};
    Sites *sites = &got->sites;
    Array positions, areas, regions;
    double cell_mm;
    if (!map_sites_get_kind(bundle, group, &sites->kind, error) ||
        !bundle_get(bundle, &positions, error, "%s/sites/positions", group) ||
        !bundle_get(bundle, &areas, error, "%s/sites/area_mm2", group) ||
        !bundle_get_shape(bundle, &regions, error, "/regions/name") ||
        !bundle_get_number(bundle, &cell_mm, error, "/ribbon/cell_mm"))
        return false;
    *sites = (Sites){sites->kind, (uint32_t)positions.rows, .positions = positions.data,
                     .area_mm2 = areas.data};
    got->cell_mm = (float)cell_mm;
    size_t vertex_count = 0;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        Array region;
        if (!cortex_exists(bundle, side)) continue;
        if (!bundle_get(bundle, &region, error, "/cortex/%s/region", side_name(side))) return false;
        got->vertex_region[side] = region.data;
        vertex_count += sites->vertex_count[side] = (uint32_t)region.rows;
    }
    bool fits = sites->kind == SITES_REGIONS ? positions.rows == regions.rows
                                             : positions.rows >= vertex_count;
    if (!fits || !sites->count || !(cell_mm > 1e-3 && cell_mm < 1e4))
        return bundle_fail(bundle, error, "%s/sites does not fit the subject", group);
    return get_cells(bundle, "/ribbon", vertex_count, &got->ribbon, error) &&
           get_cells(bundle, text_format(&scratch, "%s/sites", group), sites->count, &got->others,
                     error);
}

static int compare_cells(const void *a, const void *b) {
    const int16_t *first = a, *second = b;
    int axis = 2;
    while (axis > 0 && first[axis] == second[axis]) axis--;
    return first[axis] - second[axis];
}

static bool find_cell(const SiteCells *cells, const int16_t at[3], uint32_t *site) {
    const int16_t(*found)[3] =
        cells->count ? bsearch(at, cells->at, cells->count, sizeof *cells->at, compare_cells)
                     : NULL;
    if (found) *site = cells->site[found - cells->at];
    return found;
}

bool map_sites_at(const MapSites *map, Vec3 point, uint32_t *site) {
    int16_t at[3];
    for (int axis = 0; axis < 3; axis++) {
        float cell = floorf(point.raw[axis] / map->cell_mm + 0.5f);
        if (!(fabsf(cell) < INT16_MAX)) return false;
        at[axis] = (int16_t)cell;
    }
    if (find_cell(&map->others, at, site)) return true;
    if (!find_cell(&map->ribbon, at, site)) return false;
    *site = map_sites_of_vertex(map, *site);
    return true;
}

static void put_cells(Bundle *bundle, const char *group, SiteCells cells) {
    bundle_put(bundle, cells.at, SHAPE(cells.count), "%s/cells", group);
    bundle_put(bundle, cells.site, SHAPE(cells.count), "%s/cell_site", group);
}

void map_sites_put(Bundle *bundle, const char *group, const Sites *sites, SiteCells others) {
    SCRATCH(scratch);
    bundle_put_text(bundle, KIND_WORDS[sites->kind], "%s/sites/kind", group);
    bundle_put(bundle, sites->positions, SHAPE(sites->count), "%s/sites/positions", group);
    bundle_put(bundle, sites->area_mm2, SHAPE(sites->count), "%s/sites/area_mm2", group);
    put_cells(bundle, text_format(&scratch, "%s/sites", group), others);
}

void map_sites_put_ribbon(Bundle *bundle, SiteCells ribbon, float cell_mm) {
    put_cells(bundle, "/ribbon", ribbon);
    bundle_put_number(bundle, cell_mm, "/ribbon/cell_mm");
}
