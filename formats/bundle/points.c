#include "formats/bundle/points.h"

size_t points_count(Bundle *bundle) {
    return bundle_count(bundle, "/points");
}

size_t edges_count(Bundle *bundle) {
    return bundle_count(bundle, "/edges");
}

static bool get_column(Bundle *bundle, const char *group, size_t count, PointValues *column,
                       Error *error) {
    Array values;
    *column = (PointValues){0};
    bool has_words = bundle_has(bundle, "%s/categories", group);
    if (!bundle_get_text(bundle, &column->name, error, "%s/name", group) ||
        !bundle_get(bundle, &values, error, "%s/values", group) ||
        (has_words && !bundle_get(bundle, &column->categories, error, "%s/categories", group)))
        return false;
    column->values = values.data;
    bool is_sound = values.rows == count;
    for (size_t i = 0; is_sound && i < count; i++) {
        float value = column->values[i];
        is_sound =
            isnan(value) ||
            (has_words ? value >= 1 && value <= (float)column->categories.rows : isfinite(value));
    }
    return is_sound || bundle_fail(bundle, error, "%s does not fit its points", group);
}

bool points_get(Arena *arena, Bundle *bundle, size_t number, PointSet *set, Error *error) {
    enum { POSITIONS, MNI, NAMES, ROWS, REGION, SIDE, VERTEX, DEPTH, ARRAYS };
    static const char *const names[ARRAYS] = {"positions", "mni",  "names",  "rows",
                                              "region",    "side", "vertex", "depth_mm"};
    const char *group = text_format(arena, "/points/%zu", number);
    Array got[ARRAYS];
    double radius_mm, row_count;
    for (int i = 0; i < ARRAYS; i++)
        if (!bundle_get(bundle, &got[i], error, "%s/%s", group, names[i])) return false;
    if (!bundle_get_number(bundle, &radius_mm, error, "%s/radius_mm", group) ||
        !bundle_get_number(bundle, &row_count, error, "%s/row_count", group))
        return false;
    *set = (PointSet){.count = got[POSITIONS].rows,
                      .positions = got[POSITIONS].data,
                      .mni = got[MNI].data,
                      .names = got[NAMES],
                      .rows = got[ROWS].data,
                      .row_count = (size_t)row_count,
                      .region = got[REGION].data,
                      .side = got[SIDE].data,
                      .vertex = got[VERTEX].data,
                      .depth_mm = got[DEPTH].data,
                      .radius_mm = (float)radius_mm};
    for (size_t i = 0, count = bundle_count(bundle, "%s/columns", group); i < count; i++) {
        PointValues column;
        if (!get_column(bundle, text_format(arena, "%s/columns/%zu", group, i), set->count, &column,
                        error))
            return false;
        list_push(arena, &set->columns, column);
    }
    return bundle_get_text(bundle, &set->title, error, "%s/title", group) &&
           bundle_get_text(bundle, &set->color_column, error, "%s/color_column", group) &&
           bundle_get_text(bundle, &set->size_column, error, "%s/size_column", group);
}

bool edges_get(Bundle *bundle, size_t number, EdgeSet *set, Error *error) {
    Array ends, weights, positions;
    double points;
    if (!bundle_get_text(bundle, &set->title, error, "/edges/%zu/title", number) ||
        !bundle_get_number(bundle, &points, error, "/edges/%zu/points", number) ||
        !bundle_get(bundle, &ends, error, "/edges/%zu/ends", number) ||
        !bundle_get(bundle, &weights, error, "/edges/%zu/weights", number) ||
        !bundle_get(bundle, &positions, error, "/points/%zu/positions", (size_t)points))
        return false;
    *set = (EdgeSet){set->title, (size_t)points, weights.rows, ends.data, weights.data};
    bool is_sound = set->points < points_count(bundle);
    for (size_t i = 0; is_sound && i < set->count; i++)
        is_sound = set->ends[2 * i] < positions.rows && set->ends[2 * i + 1] < positions.rows &&
                   (i == 0 || fabsf(set->weights[i]) <= fabsf(set->weights[i - 1]));
    return is_sound ||
           bundle_fail(bundle, error, "/edges/%zu is out of order, or leads to no point", number);
}

const char *points_name(Arena *arena, const PointSet *set, size_t point) {
    const char *name = array_text(&set->names, point);
    return *name ? name : text_format(arena, "%zu", (size_t)set->rows[point] + 1);
}

const char *points_category(const PointValues *column, size_t point) {
    if (!column->categories.rows || isnan(column->values[point])) return NULL;
    return array_text(&column->categories, (size_t)column->values[point] - 1);
}
