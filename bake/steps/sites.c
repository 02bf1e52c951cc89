/* What maps and series share when their values are on vertices or on regions. */
#include "bake/steps/sites.h"

#include "bake/regions/lexicon.h"
#include "bake/sources/correspondence.h"
#include "bake/sources/subject_files.h"
#include "bake/stages/maps/map_anatomy.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/map_sites.h"
#include "formats/labels/region_table.h"

/* ---- The cortex ---- */

/* An extracted white surface has vertices of its own, so each outer one takes the point beneath it.
 */
static bool find_inner(Arena *arena, Bundle *bundle, Side side, const Mesh *outer,
                       const Vec3 **inner, Error *error) {
    Mesh white;
    KdTree tree;
    CortexSurface surface;
    if (!cortex_get_mesh(bundle, side, BOUNDARY_WHITE, &white, error)) return false;
    *inner = white.positions;
    if (white.vertex_count == outer->vertex_count) return true;
    if (!cortex_get_tree(bundle, side, BOUNDARY_WHITE, &tree, error) ||
        !cortex_get_surface(bundle, side, &surface, error))
        return false;
    *inner = map_points_beneath(arena, &tree, outer, surface.normals);
    return true;
}

bool sites_get_cortex(Arena *arena, Bundle *bundle, Side side, Ribbon *ribbon, Error *error) {
    if (!cortex_exists(bundle, side)) return true;
    if (!cortex_get_mesh(bundle, side, BOUNDARY_OUTER, &ribbon->outer, error)) return false;
    ribbon->inner = ribbon->outer.positions;
    return !cortex_has_boundary(bundle, side, BOUNDARY_WHITE) ||
           find_inner(arena, bundle, side, &ribbon->outer, &ribbon->inner, error);
}

/* NULL for loose files, and for a bundle that is being added to. */
static const char *subject_folder(Arena *arena, const Request *request) {
    SubjectFiles files;
    return subject_files_find(arena, request, log_create_silent(arena), &files, &(Error){0})
               ? files.folder
               : NULL;
}

void step_spheres(Bake *bake) {
    SCRATCH(scratch);
    const char *folder = subject_folder(&scratch, bake->request);
    for (Side side = 0; folder && side < SIDE_COUNT; side++)
        correspondence_put_sphere(
            bake->arena, bake->bundle, bake->log, folder, side,
            subject_outer_surface(&bake->subject.hemisphere[side]).vertex_count);
}

/* A rehearsal puts no surface in the bundle, so there the subject's own serves. */
static bool get_side(Arena *arena, Bake *bake, Side side, SiteTask *task, Error *error) {
    Ribbon *ribbon = &task->cortex[side];
    Array region;
    ribbon->outer = subject_outer_surface(&bake->subject.hemisphere[side]);
    ribbon->inner = ribbon->outer.positions;
    if (!sites_get_cortex(arena, bake->bundle, side, ribbon, error)) return false;
    if (!ribbon->outer.vertex_count) return true;
    if (!bundle_get(bake->bundle, &region, error, "/cortex/%s/region", side_name(side)))
        return false;
    task->vertex_region[side] = region.data;
    return true;
}

/* ---- Reading ---- */

bool sites_recognize(const char *path) {
    return vertex_data_recognize(path) || region_sheet_recognize(path);
}

bool sites_read(Bake *bake, const PlacementTask *input, SiteData *data, Error *error) {
    SCRATCH(scratch);
    SiteTask task = {*input, subject_folder(&scratch, bake->request)};
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!get_side(&scratch, bake, side, &task, error)) return false;
    if (!(vertex_data_recognize(input->path) ? vertex_values_read
                                             : region_values_read)(bake->arena, &task, data, error))
        return false;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        data->sites.vertex_count[side] = task.cortex[side].outer.vertex_count;
        data->vertex_region[side] = task.vertex_region[side];
    }
    if (bundle_has(bake->bundle, "/ribbon")) return true;
    float cell_mm = site_layout_cell_mm(task.cortex);
    map_sites_put_ribbon(bake->bundle, site_layout_ribbon_cells(bake->arena, task.cortex, cell_mm),
                         cell_mm);
    return true;
}

/* ---- The medial wall ---- */

/* The wall is what the parcellation leaves out, unless that is too much to be the wall alone. Then,
 * and without parcels, it is where FreeSurfer has pinned the two surfaces together. */
bool sites_clear_wall(Bake *bake, const SiteData *data, float *thickness, Error *error) {
    SCRATCH(scratch);
    const double largest_share = 0.2;
    Regions regions;
    if (!regions_get(bake->bundle, &regions, error)) return false;
    bool *is_wall = arena_array(&scratch, bool, regions.count);
    for (size_t row = 0; row < regions.count; row++) {
        RegionMeaning meaning = lexicon_look_up(&scratch, array_text(&regions.name, row));
        bool is_callosum = meaning.is_known && meaning.lobe == LOBE_CALLOSUM;
        is_wall[row] = regions.kind[row] != REGION_CORTEX || meaning.is_bare_cortex || is_callosum;
    }
    for (Side side = 0; side < SIDE_COUNT && !data->omits_wall; side++) {
        const uint16_t *region = data->vertex_region[side];
        uint32_t count = data->sites.vertex_count[side], outside = 0;
        for (uint32_t v = 0; v < count; v++) outside += is_wall[region[v]];
        bool is_known = outside > 0 && outside < largest_share * count;
        for (uint32_t v = 0; v < count; v++, thickness++)
            if (is_known ? is_wall[region[v]] : *thickness == 0) *thickness = NAN;
    }
    return true;
}

/* ---- Putting ---- */

/* Every map has a grid: that of its voxels, or else one voxel without data. */
static void put_voxels(Bake *bake, const SiteData *data, const float *values, const char *group) {
    const PlacedVoxels *voxels = &data->voxels;
    Grid grid = voxels->count ? voxels->grid : (Grid){{1, 1, 1}, affine_identity()};
    float *volume = arena_array(bake->arena, float, grid_count(&grid));
    for (size_t index = 0; index < grid_count(&grid); index++) volume[index] = NAN;
    for (uint32_t n = 0; n < voxels->count; n++)
        volume[voxels->index[n]] = values[data->sites.count - voxels->count + n];
    bundle_put_volume(bake->bundle, &grid, volume, "%s", group);
}

void sites_put_map(Bake *bake, const SiteData *data, const float *values, const char *group) {
    const Sites *sites = &data->sites;
    map_sites_put(bake->bundle, group, sites, data->cells);
    bundle_put(bake->bundle, values, SHAPE(sites->count), "%s/sites/values", group);
    put_voxels(bake, data, values, group);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        uint32_t count = sites->vertex_count[side];
        if (!count) continue;
        float *on_cortex = arena_array(bake->arena, float, count);
        for (uint32_t v = 0; v < count; v++)
            on_cortex[v] =
                values[sites->kind == SITES_REGIONS ? data->vertex_region[side][v]
                                                    : sites_first_vertex(sites, side) + v];
        bundle_put(bake->bundle, on_cortex, SHAPE(count), "%s/on_cortex/%s/values", group,
                   side_name(side));
    }
}

uint16_t sites_region(const SiteData *data, uint32_t site) {
    const Sites *sites = &data->sites;
    if (sites->kind == SITES_REGIONS) return (uint16_t)site;
    Side side = sites_side(sites, site);
    return side == SIDE_COUNT ? 0
                              : data->vertex_region[side][site - sites_first_vertex(sites, side)];
}
