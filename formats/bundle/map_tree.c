#include "formats/bundle/map_tree.h"

#include <string.h>

static const char CORRECTIONS[] = "untold|none|some|fwe|fdr"; /* in the order of the enum */
static const Option EXTENT = {"extent", &option_extent, 0, "0"};

bool map_tree_exists(Bundle *bundle, size_t map) {
    return bundle_has(bundle, "/maps/%zu/tree", map);
}

static bool get_distribution(Bundle *bundle, size_t map, const MapInfo *info,
                             Distribution *distribution, Error *error) {
    *distribution = (Distribution){info->kind == MAP_Z ? DISTRIBUTION_Z : DISTRIBUTION_NONE,
                                   {info->degrees[0], info->degrees[1]}};
    if (!bundle_has(bundle, "/maps/%zu/tests/log_p", map)) return true;
    Array table;
    if (!bundle_get(bundle, &table, error, "/maps/%zu/tests/log_p", map) ||
        !bundle_get_number(bundle, &distribution->last_value, error, "/maps/%zu/tests/last_level",
                           map))
        return false;
    distribution->family = info->kind == MAP_F ? DISTRIBUTION_F : DISTRIBUTION_T;
    distribution->log_tails = table.data;
    return distribution->last_value > 0 ||
           bundle_fail(bundle, error, "a table of p values ends at no positive level");
}

bool map_tree_get_tests(Arena *arena, Bundle *bundle, size_t map, const MapInfo *info,
                        MapTests *tests, Error *error) {
    *tests = (MapTests){{info->kind}, .heights = heights_of(map_info_cutoffs(info))};
    NullModel *model = &tests->model;
    const Footer *footer = &tests->footer;
    const char *correction, *extent;
    Array flags, heights;
    double voxels;
    if (!get_distribution(bundle, map, info, &model->distribution, error) ||
        !results_get_footer(bundle, map, &tests->footer, error) ||
        !bundle_get_text(bundle, &correction, error, "/maps/%zu/tests/correction", map) ||
        !bundle_get_text(bundle, &extent, error, "/maps/%zu/tests/extent", map) ||
        !bundle_get(bundle, &flags, error, "/maps/%zu/tests/flags", map) ||
        !bundle_get(bundle, &heights, error, "/maps/%zu/tests/heights", map) ||
        !bundle_get_number(bundle, &voxels, error, "/maps/%zu/tests/voxels", map))
        return false;
    int known = option_choice_index(CORRECTIONS, correction);
    model->correction = known < 0 ? CORRECTION_SOME : (Correction)known;
    model->tested_voxels = (size_t)voxels;
    model->is_whole = ((const uint8_t *)flags.data)[0];
    model->is_parcelled = bundle_has(bundle, "/maps/%zu/tests/is_parcelled", map);
    tests->has_one_tail = ((const uint8_t *)flags.data)[1];
    tests->heights.is_by_voxel = ((const uint8_t *)flags.data)[2];
    memcpy(tests->heights.exact, heights.data, sizeof tests->heights.exact);
    if (footer->exists && model->distribution.log_tails) {
        const double *resels = footer->resels, *fwhm = footer->fwhm_voxels;
        RandomField field = {model->distribution,
                             {resels[0], resels[1], resels[2], resels[3]},
                             fwhm[0] * fwhm[1] * fwhm[2],
                             footer->search_voxels};
        model->field = arena_copy(arena, &field, 1, sizeof field);
    }
    return option_extent.parse(&EXTENT, extent, &tests->extent, arena, &(Error){0}) ||
           bundle_fail(bundle, error, "a map's extent cannot be read");
}

/* What indexes memory, beyond the schema's rules. */
static bool check_tree(Bundle *bundle, size_t map, const MapTree *tree, Error *error) {
    const ComponentTree *components = &tree->components;
    Array areas;
    if (!bundle_get_shape(bundle, &areas, error, "/maps/%zu/area_list/value", map)) return false;
    bool is_within = areas.rows > 0;
    size_t voxel_count = grid_count(&components->grid);
    for (uint32_t row = 0; row < components->count; row++)
        is_within &= components->voxel[row] < voxel_count;
    for (uint32_t n = 0; n < components->maximum_count; n++)
        is_within &= tree->area[n] < areas.rows + components->maximum_count;
    return is_within ||
           bundle_fail(bundle, error, "a map's tree names a voxel or an area that it lacks");
}

bool map_tree_get(Bundle *bundle, size_t map, MapTree *tree, Error *error) {
    enum { FLOOR, PLACE, VOXEL, PARENT, LEVEL, HILL, ROW, AREA, REGION, SOURCE_VALUE, COUNT };
    static const char *const names[COUNT] = {
        "floor", "source_from_voxel", "voxel",       "parent",        "level",
        "hill",  "maxima/row",        "maxima/area", "maxima/region", "maxima/source_value"};
    Array got[COUNT];
    Grid grid;
    for (int n = 0; n < COUNT; n++)
        if (!bundle_get(bundle, &got[n], error, "/maps/%zu/tree/%s", map, names[n])) return false;
    if (!maps_get_grid(bundle, map, &grid, error)) return false;
    *tree = (MapTree){{grid, *(const Affine *)got[PLACE].data, *(const Cutoffs *)got[FLOOR].data,
                       (uint32_t)got[VOXEL].rows, got[VOXEL].data, got[PARENT].data,
                       got[LEVEL].data, got[HILL].data, (uint32_t)got[ROW].rows, got[ROW].data},
                      got[AREA].data,
                      got[REGION].data,
                      got[SOURCE_VALUE].data};
    return check_tree(bundle, map, tree, error);
}

static void put_tests(Arena *arena, Bundle *bundle, size_t map, const MapTests *tests) {
    const NullModel *model = &tests->model;
    const uint8_t flags[] = {model->is_whole, tests->has_one_tail, tests->heights.is_by_voxel};
    bundle_put(bundle, arena_copy(arena, flags, 1, sizeof flags), SHAPE(3), "/maps/%zu/tests/flags",
               map);
    bundle_put(bundle, arena_copy(arena, tests->heights.exact, 2, sizeof(double)), SHAPE(2),
               "/maps/%zu/tests/heights", map);
    bundle_put_number(bundle, (double)model->tested_voxels, "/maps/%zu/tests/voxels", map);
    bundle_put_text(bundle, text_split(arena, CORRECTIONS, "|").items[model->correction],
                    "/maps/%zu/tests/correction", map);
    bundle_put_text(bundle, option_value_text(arena, &EXTENT, &tests->extent),
                    "/maps/%zu/tests/extent", map);
    if (model->is_parcelled) bundle_put_number(bundle, 1, "/maps/%zu/tests/is_parcelled", map);
    if (!model->distribution.log_tails) return;
    bundle_put(bundle, model->distribution.log_tails, SHAPE(TAIL_TABLE_SIZE),
               "/maps/%zu/tests/log_p", map);
    bundle_put_number(bundle, model->distribution.last_value, "/maps/%zu/tests/last_level", map);
}

void map_tree_put(Arena *arena, Bundle *bundle, size_t map, const MapTests *tests,
                  const MapTree *tree) {
    const ComponentTree *components = &tree->components;
    Shape rows = SHAPE(components->count), maxima = SHAPE(components->maximum_count);
    put_tests(arena, bundle, map, tests);
    bundle_put(bundle, arena_copy(arena, &components->floor, 1, sizeof(Cutoffs)), SHAPE(2),
               "/maps/%zu/tree/floor", map);
    bundle_put_affine(bundle, components->source_from_voxel, "/maps/%zu/tree/source_from_voxel",
                      map);
    bundle_put(bundle, components->voxel, rows, "/maps/%zu/tree/voxel", map);
    bundle_put(bundle, components->parent, rows, "/maps/%zu/tree/parent", map);
    bundle_put(bundle, components->level, rows, "/maps/%zu/tree/level", map);
    bundle_put(bundle, components->hill, rows, "/maps/%zu/tree/hill", map);
    bundle_put(bundle, components->maximum_row, maxima, "/maps/%zu/tree/maxima/row", map);
    bundle_put(bundle, tree->area, maxima, "/maps/%zu/tree/maxima/area", map);
    bundle_put(bundle, tree->region, maxima, "/maps/%zu/tree/maxima/region", map);
    bundle_put(bundle, tree->source_value, maxima, "/maps/%zu/tree/maxima/source_value", map);
}
