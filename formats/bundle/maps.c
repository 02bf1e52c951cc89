#include "formats/bundle/maps.h"

#include <string.h>

#include "common/options.h"
#include "formats/bundle/subject.h"

/* ---- Kinds and levels ---- */

static const struct {
    const char *word, *title, *heading;
} KINDS[MAP_KIND_COUNT] = {
    [MAP_UNKNOWN] = {"unknown", "values of an unknown kind"},
    [MAP_T] = {"t", "T values", "T statistic"},
    [MAP_F] = {"f", "F values", "F statistic"},
    [MAP_Z] = {"z", "Z values", "Z statistic"},
    [MAP_P] = {"p", "p values", "Significance"},
    [MAP_ONE_MINUS_P] = {"1-p", "1-p values", "Significance"},
    [MAP_LOG_P] = {"logp", "-log10 p values", "Significance"},
    [MAP_EFFECT] = {"effect", "effect sizes", "Effect size"},
    [MAP_MASK] = {"mask", "a mask", "Mask"},
    [MAP_LABELS] = {"labels", "numbered regions", "Regions"},
};

static const char *const SIGN_WORDS[] = {"both", "positive", "negative"};
static const char *const BASIS_WORDS[] = {"other", "earlier-cut", "uncorrected-p"};

const char *map_kind_word(MapKind kind) {
    return KINDS[kind].word;
}

const char *map_kind_title(MapKind kind) {
    return KINDS[kind].title;
}

/* Some programs give a p the sign of its effect. */
float map_info_level(const MapInfo *info, float value) {
    if (!map_info_counts(info, value)) return 0;
    if (info->kind != MAP_P || !value_is_data(value)) return value;
    return copysignf((float)fmax(-log10(fabs((double)value)), 0), value);
}

Volume map_info_levels(Arena *arena, const MapInfo *info, const Volume *source) {
    size_t count = grid_count(&source->grid);
    float *levels = arena_array(arena, float, count);
    for (size_t index = 0; index < count; index++)
        levels[index] = map_info_level(info, source->values[index]);
    return (Volume){source->grid, levels};
}

float map_info_value(const MapInfo *info, float level) {
    return info->kind == MAP_P ? copysignf((float)pow(10, -fabs((double)level)), level) : level;
}

/* The ceiling leaves room for a colour scale or a threshold well above the usual one. */
DrawnVolume map_info_drawn(Arena *arena, const MapInfo *info, const Volume *levels) {
    if (info->kind == MAP_LABELS) return drawn_volume_of_regions(arena, levels, &info->warp);
    float top = max_float(max_float(info->top, info->negative_top),
                          max_float(info->threshold, info->negative_threshold));
    float peak = map_info_peak(info);
    return drawn_volume_of_levels(arena, levels, &info->warp, map_info_cutoffs(info),
                                  min_float(8 * top, max_float(1.25f * top, peak)));
}

const char *map_info_rule(Arena *arena, const MapInfo *info, bool shows_both_signs) {
    const char *extent = info->extent_rule ? info->extent_rule : "";
    return text_format(arena, "%s%s%s%s", info->threshold_rule,
                       info->is_per_tail && shows_both_signs ? " in each tail" : "",
                       *info->threshold_rule && *extent ? ", " : "", extent);
}

/* ---- Getting ---- */

/* A bundle of the first release has one threshold, and knows only T, F and Z. */
static void fill_for_first_release(MapInfo *info) {
    int kind = option_choice_index("|T|F|Z", info->statistic);
    info->kind = kind > 0 ? (MapKind)kind : MAP_UNKNOWN;
    info->negative_threshold = info->threshold;
    info->is_mirrored = true;
    info->top = max_float(info->highest, 0);
    info->negative_top = max_float(-info->lowest, 0);
}

/* A word that only a later version knows counts as the first. */
static bool get_meaning(Bundle *bundle, const char *group, MapInfo *info, Error *error) {
    const char *kind, *signs;
    double negative, is_per_tail, depth_mm;
    Array degrees, tops;
    if (!bundle_get_text(bundle, &kind, error, "%s/kind", group) ||
        !bundle_get_text(bundle, &signs, error, "%s/signs", group) ||
        !bundle_get(bundle, &degrees, error, "%s/degrees_of_freedom", group) ||
        !bundle_get_number(bundle, &negative, error, "%s/negative_threshold", group) ||
        !bundle_get_number(bundle, &is_per_tail, error, "%s/is_per_tail", group) ||
        !bundle_get(bundle, &tops, error, "%s/color_top", group) ||
        !bundle_get_number(bundle, &depth_mm, error, "%s/depth", group))
        return false;
    for (MapKind each = 0; each < MAP_KIND_COUNT; each++)
        if (text_equal(kind, KINDS[each].word)) info->kind = each;
    for (MapSigns each = 0; each < COUNT_OF(SIGN_WORDS); each++)
        if (text_equal(signs, SIGN_WORDS[each])) info->signs = each;
    memcpy(info->degrees, degrees.data, sizeof info->degrees);
    info->negative_threshold = fabsf((float)negative);
    info->is_per_tail = is_per_tail != 0;
    info->top = fabsf(((const float *)tops.data)[0]);
    info->negative_top = fabsf(((const float *)tops.data)[1]);
    info->depth_mm = fabsf((float)depth_mm);
    return !bundle_has(bundle, "%s/extent_rule", group) ||
           bundle_get_text(bundle, &info->extent_rule, error, "%s/extent_rule", group);
}

/* An older bundle has only the words of its legend. */
static ThresholdBasis basis_of_words(const MapInfo *info) {
    const char *rule = info->threshold_rule;
    if (text_starts_with(rule, "already")) return BASIS_EARLIER_CUT;
    if (text_starts_with(rule, "p <") && !map_kind_holds_p(info->kind)) return BASIS_TAIL_P;
    return info->is_mirrored && text_starts_with(rule, "FDR") ? BASIS_POSITIVE_FDR : BASIS_OTHER;
}

static bool get_basis(Bundle *bundle, const char *group, MapInfo *info, Error *error) {
    const char *word;
    if (!bundle_has(bundle, "%s/threshold_basis", group)) {
        info->basis = basis_of_words(info);
        return true;
    }
    if (!bundle_get_text(bundle, &word, error, "%s/threshold_basis", group)) return false;
    for (ThresholdBasis each = 0; each < COUNT_OF(BASIS_WORDS); each++)
        if (text_equal(word, BASIS_WORDS[each])) info->basis = each;
    return true;
}

static bool get_warp(Bundle *bundle, const char *list, size_t number, Warp *warp, Error *error) {
    MniSpace space = {0};
    bool is_got = !bundle_has(bundle, "/%s/%zu/is_warped", list, number) ||
                  subject_get_mni(bundle, &space, error);
    *warp = space.warp;
    return is_got;
}

static bool get_span(Bundle *bundle, const char *group, MapInfo *info, Error *error) {
    Array span;
    info->has_span = bundle_has(bundle, "%s/span", group);
    if (!info->has_span) return true;
    if (!bundle_get(bundle, &span, error, "%s/span", group)) return false;
    memcpy(info->span, span.data, sizeof info->span);
    return true;
}

static bool get_info(Bundle *bundle, const char *list, size_t number, MapInfo *info, Error *error) {
    SCRATCH(scratch);
    const char *group = text_format(&scratch, "/%s/%zu", list, number);
    *info = (MapInfo){.extent_rule = ""};
    double threshold;
    Array range;
    if (!bundle_get_text(bundle, &info->title, error, "%s/title", group) ||
        !bundle_get_text(bundle, &info->statistic, error, "%s/statistic", group) ||
        !bundle_get_text(bundle, &info->threshold_rule, error, "%s/threshold_rule", group) ||
        !bundle_get_number(bundle, &threshold, error, "%s/threshold", group) ||
        !bundle_get(bundle, &range, error, "%s/range", group) ||
        !get_warp(bundle, list, number, &info->warp, error) ||
        !map_sites_get_kind(bundle, group, &info->site_kind, error) ||
        !get_span(bundle, group, info, error))
        return false;
    info->threshold = fabsf((float)threshold);
    info->lowest = ((const float *)range.data)[0];
    info->highest = ((const float *)range.data)[1];
    if (!bundle_has(bundle, "%s/kind", group))
        fill_for_first_release(info);
    else if (!get_meaning(bundle, group, info, error))
        return false;
    return get_basis(bundle, group, info, error);
}

static bool get_peaks(Bundle *bundle, size_t map, const char *list, Peaks *peaks, Error *error) {
    Array value, position, voxels, region;
    if (!bundle_get(bundle, &value, error, "/maps/%zu/%s/value", map, list) ||
        !bundle_get(bundle, &position, error, "/maps/%zu/%s/position", map, list) ||
        !bundle_get(bundle, &voxels, error, "/maps/%zu/%s/voxels", map, list) ||
        !bundle_get(bundle, &region, error, "/maps/%zu/%s/region", map, list))
        return false;
    Array source = value;
    if (bundle_has(bundle, "/maps/%zu/%s/source_value", map, list) &&
        !bundle_get(bundle, &source, error, "/maps/%zu/%s/source_value", map, list))
        return false;
    Array area = {0};
    if (bundle_has(bundle, "/maps/%zu/sites", map) &&
        !bundle_get(bundle, &area, error, "/maps/%zu/%s/area_mm2", map, list))
        return false;
    *peaks = (Peaks){value.rows,  value.data,  position.data, voxels.data,
                     region.data, source.data, area.data};
    return true;
}

size_t maps_count(Bundle *bundle) {
    return bundle_count(bundle, "/maps");
}

bool maps_get_info(Bundle *bundle, size_t map, MapInfo *info, Error *error) {
    return get_info(bundle, "maps", map, info, error);
}

const char *maps_plain_title(Arena *arena, size_t map) {
    return text_format(arena, "Map %zu", map);
}

bool maps_get_heading(Arena *arena, Bundle *bundle, size_t map, const char **heading,
                      Error *error) {
    MapInfo info;
    if (!bundle_get_text(bundle, heading, error, "/maps/%zu/title", map)) return false;
    if (!text_equal(*heading, maps_plain_title(arena, map))) return true;
    if (!maps_get_info(bundle, map, &info, error)) return false;
    const char *kind = KINDS[info.kind].heading;
    if (kind)
        *heading = maps_count(bundle) > 1 ? text_format(arena, "%s (map %zu)", kind, map) : kind;
    return true;
}

bool maps_get_values(Bundle *bundle, size_t map, Volume *values, Error *error) {
    const void *data;
    if (!bundle_get_volume(bundle, &values->grid, &data, error, "/maps/%zu", map)) return false;
    values->values = data;
    return true;
}

bool maps_get_site_values(Bundle *bundle, size_t map, const float **values, Error *error) {
    Array got;
    if (!bundle_get(bundle, &got, error, "/maps/%zu/sites/values", map)) return false;
    *values = got.data;
    return true;
}

bool maps_get_grid(Bundle *bundle, size_t map, Grid *grid, Error *error) {
    Array sites;
    if (!bundle_has(bundle, "/maps/%zu/sites", map))
        return bundle_get_grid(bundle, grid, error, "/maps/%zu", map);
    if (!bundle_get_shape(bundle, &sites, error, "/maps/%zu/sites/positions", map)) return false;
    *grid = sites_row(&(Sites){.count = (uint32_t)sites.rows});
    return true;
}

bool maps_get_bricks(Bundle *bundle, const char *group, const Grid *grid, Bricks *bricks,
                     Error *error) {
    Array ranges;
    if (!bundle_get(bundle, &ranges, error, "%s/bricks", group)) return false;
    *bricks = bricks_for_grid(grid);
    bricks->ranges = ranges.data;
    for (int axis = 0; axis < 3; axis++)
        if (ranges.shape.size[2 - axis] != (size_t)bricks->size[axis])
            return bundle_fail(bundle, error, "%s/bricks does not fit its grid", group);
    return true;
}

bool maps_get_drawn(Bundle *bundle, size_t map, DrawnVolume *drawn, Error *error) {
    SCRATCH(scratch);
    const void *steps;
    double unit;
    MapInfo info;
    if (!maps_get_info(bundle, map, &info, error) ||
        !bundle_get_volume(bundle, &drawn->grid, &steps, error, "/maps/%zu/drawn", map) ||
        !bundle_get_number(bundle, &unit, error, "/maps/%zu/drawn/unit", map) ||
        !maps_get_bricks(bundle, text_format(&scratch, "/maps/%zu/drawn", map), &drawn->grid,
                         &drawn->bricks, error))
        return false;
    drawn->steps = steps;
    drawn->unit = (float)unit;
    drawn->is_regions = info.kind == MAP_LABELS;
    return unit > 0 || bundle_fail(bundle, error, "the unit of map %zu is not positive", map);
}

bool maps_get_areas(Bundle *bundle, size_t map, Peaks *areas, Error *error) {
    if (!get_peaks(bundle, map, "area_list", areas, error)) return false;
    return areas->count > 0 || bundle_fail(bundle, error, "map %zu lacks its list of areas", map);
}

bool maps_get_area_volume(Bundle *bundle, size_t map, AreaVolume *areas, Error *error) {
    Array values;
    const char *within = bundle_has(bundle, "/maps/%zu/sites", map) ? "sites/" : "";
    if (!maps_get_grid(bundle, map, &areas->grid, error) ||
        !bundle_get(bundle, &values, error, "/maps/%zu/%sareas", map, within))
        return false;
    areas->values = values.data;
    return get_warp(bundle, "maps", map, &areas->warp, error);
}

bool maps_get_peaks(Bundle *bundle, size_t map, Peaks *peaks, Error *error) {
    return get_peaks(bundle, map, "peaks", peaks, error);
}

bool maps_get_on_cortex(Bundle *bundle, size_t map, Side side, const float **values, Error *error) {
    Array projected, vertices;
    if (!bundle_get(bundle, &projected, error, "/maps/%zu/on_cortex/%s/values", map,
                    side_name(side)) ||
        !bundle_get_shape(bundle, &vertices, error, "/cortex/%s/region", side_name(side)))
        return false;
    *values = projected.data;
    return projected.rows == vertices.rows ||
           bundle_fail(bundle, error, "map %zu does not fit the vertices of %s", map,
                       side_name(side));
}

size_t series_count(Bundle *bundle) {
    return bundle_count(bundle, "/series");
}

static bool get_series_grid(Bundle *bundle, size_t number, const Array *frames, Series *series,
                            Error *error) {
    if (series->info.site_kind == SITES_GRID)
        return bundle_get_grid(bundle, &series->grid, error, "/series/%zu", number);
    Array sites;
    if (!bundle_get_shape(bundle, &sites, error, "/series/%zu/sites/positions", number))
        return false;
    series->grid = sites_row(&(Sites){.count = (uint32_t)sites.rows});
    const size_t *size = frames->shape.size;
    return (size[1] == 1 && size[2] == 1 && size[3] == sites.rows) ||
           bundle_fail(bundle, error, "series %zu does not fit its sites", number);
}

bool series_get(Bundle *bundle, size_t number, Series *series, Error *error) {
    Array frames, peak;
    double seconds;
    if (!get_info(bundle, "series", number, &series->info, error) ||
        !bundle_get_shape(bundle, &frames, error, "/series/%zu/values", number) ||
        !get_series_grid(bundle, number, &frames, series, error) ||
        !bundle_get(bundle, &peak, error, "/series/%zu/peak", number) ||
        !bundle_get_number(bundle, &seconds, error, "/series/%zu/frame_seconds", number))
        return false;
    if (frames.rows == 0) return bundle_fail(bundle, error, "series %zu has no frames", number);

    series->peak = *(const Vec3 *)peak.data;
    series->frame_count = frames.rows;
    series->frame_seconds = (float)seconds;
    return true;
}

bool series_get_frame(Bundle *bundle, Arena *arena, size_t number, size_t frame,
                      const float **values, Error *error) {
    const void *data;
    if (!bundle_get_frame(bundle, arena, frame, &data, error, "/series/%zu/values", number))
        return false;
    *values = data;
    return true;
}

/* ---- Putting ---- */

void maps_put_info(Bundle *bundle, Arena *arena, const MapInfo *info, const char *group) {
    const float range[2] = {info->lowest, info->highest};
    bundle_put_text(bundle, info->title, "%s/title", group);
    bundle_put_text(bundle, info->statistic, "%s/statistic", group);
    bundle_put_text(bundle, info->threshold_rule, "%s/threshold_rule", group);
    bundle_put_number(bundle, info->threshold, "%s/threshold", group);
    bundle_put(bundle, arena_copy(arena, range, 2, sizeof *range), SHAPE(2), "%s/range", group);

    const float tops[2] = {info->top, info->negative_top};
    bundle_put_text(bundle, map_kind_word(info->kind), "%s/kind", group);
    bundle_put_text(bundle, SIGN_WORDS[info->signs], "%s/signs", group);
    bundle_put(bundle, arena_copy(arena, info->degrees, 2, sizeof(double)), SHAPE(2),
               "%s/degrees_of_freedom", group);
    bundle_put_text(bundle, BASIS_WORDS[info->basis], "%s/threshold_basis", group);
    bundle_put_number(bundle, info->negative_threshold, "%s/negative_threshold", group);
    bundle_put_number(bundle, info->is_per_tail, "%s/is_per_tail", group);
    bundle_put(bundle, arena_copy(arena, tops, 2, sizeof *tops), SHAPE(2), "%s/color_top", group);
    bundle_put_number(bundle, info->depth_mm, "%s/depth", group);
    if (warp_exists(&info->warp)) bundle_put_number(bundle, 1, "%s/is_warped", group);
    if (info->has_span)
        bundle_put(bundle, arena_copy(arena, info->span, 2, sizeof(float)), SHAPE(2), "%s/span",
                   group);
    if (*info->extent_rule) bundle_put_text(bundle, info->extent_rule, "%s/extent_rule", group);
}

void maps_put_bricks(Bundle *bundle, Bricks bricks, const char *group) {
    bundle_put(bundle, bricks.ranges, SHAPE(bricks.size[2], bricks.size[1], bricks.size[0]),
               "%s/bricks", group);
}
