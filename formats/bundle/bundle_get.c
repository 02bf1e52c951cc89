/* Getting from a bundle: each dataset passes the schema's checks before anyone sees it. */
#include <stdio.h>
#include <string.h>

#include "formats/bundle/dataset.h"

enum { LONGEST_GRID_SIDE = 1 << 16 };

static bool find_described(Bundle *bundle, const char *path, Dataset **dataset, Error *error) {
    *dataset = dataset_find(bundle, path);
    if (!*dataset || !(*dataset)->row) return bundle_fail(bundle, error, "%s is missing", path);
    return (*dataset)->is_described || stored_describe(bundle, *dataset, error);
}

/* ---- Shapes ---- */

/* Holds one named axis to the first dataset that uses the name in this group or one above. */
static bool check_named_axis(Bundle *bundle, const Dataset *dataset, SchemaAxis axis, size_t size,
                             Error *error) {
    SCRATCH(scratch);
    for (const SchemaRow *row = schema_rows; row <= dataset->row; row++) {
        if (!schema_is_in_scope(row, dataset->row)) continue;
        SchemaShape shape = schema_shape(row);
        int at = 0;
        while (at < shape.rank && !text_equal(shape.axis[at].name, axis.name)) at++;
        if (at == shape.rank) continue;

        const char *path = schema_fill(&scratch, row->path, dataset->row, dataset->path);
        Dataset *first = dataset_find(bundle, path);
        if (!first || first->row != row) continue;
        if (!find_described(bundle, path, &first, error)) return false;
        if (first->array.shape.size[at] + axis.plus == size + shape.axis[at].plus) return true;
        return bundle_fail(bundle, error, "the shape of %s does not fit that of %s", dataset->path,
                           path);
    }
    return true;
}

bool dataset_check_shape(Bundle *bundle, Dataset *dataset, Error *error) {
    if (!find_described(bundle, dataset->path, &dataset, error)) return false;
    SchemaShape shape = schema_shape(dataset->row);
    for (int at = 0; at < shape.rank; at++) {
        SchemaAxis axis = shape.axis[at];
        size_t size = dataset->array.shape.size[at];
        if (axis.name[0] ? size < axis.plus : size != axis.plus)
            return bundle_fail(bundle, error, "%s does not have the shape [%s]", dataset->path,
                               dataset->row->shape);
        if (axis.name[0] && !check_named_axis(bundle, dataset, axis, size, error)) return false;
    }
    return true;
}

/* ---- Values ---- */

static bool check_values(Bundle *bundle, const Dataset *dataset, const void *data, Error *error) {
    const SchemaRow *row = dataset->row;
    SchemaValues values = {.data = data, .item_size = dataset->array.item_size};
    values.count = dataset_piece_size(dataset) / values.item_size;
    if (row->rows_of) {
        SCRATCH(scratch);
        Dataset *target;
        const char *path = schema_fill(&scratch, row->rows_of, row, dataset->path);
        if (!find_described(bundle, path, &target, error)) return false;
        values.target_rows = target->array.rows;
    }
    const char *fault = schema_fault(row, values);
    return !fault || bundle_fail(bundle, error, "%s %s", dataset->path, fault);
}

static bool fetch_piece(Bundle *bundle, Arena *arena, const Dataset *dataset, size_t piece,
                        const void **data, Error *error) {
    if (dataset->is_stored)
        return stored_read_piece(bundle, arena, dataset, piece, data, error) &&
               (dataset_checksum(dataset, piece, *data) == dataset->checksums[piece] ||
                bundle_fail(bundle, error, "%s does not match its checksum", dataset->path));
    *data = dataset->array.data;
    if (*data) return true;
    void *frame = arena_alloc(arena, dataset_piece_size(dataset), 1);
    *data = frame;
    return dataset->source.fill(dataset->source.context, piece, frame, error);
}

bool dataset_get_piece(Bundle *bundle, Arena *arena, Dataset *dataset, size_t piece,
                       const void **data, Error *error) {
    return fetch_piece(bundle, arena, dataset, piece, data, error) &&
           check_values(bundle, dataset, *data, error);
}

static bool load_frames(Bundle *bundle, Dataset *dataset, const void **data, Error *error) {
    size_t size = dataset_piece_size(dataset), count = dataset_piece_count(dataset);
    uint8_t *copy = dataset->mapped ? NULL : arena_alloc(bundle->arena, count, size);
    for (size_t frame = 0; frame < count; frame++) {
        SCRATCH(scratch);
        const void *piece;
        if (!dataset_get_piece(bundle, &scratch, dataset, frame, &piece, error)) return false;
        if (copy) memcpy(copy + frame * size, piece, size);
    }
    *data = copy ? copy : dataset->mapped;
    return true;
}

/* What was put is checked only on saving, since what it refers to may be put later. */
static bool find_shaped(Bundle *bundle, const char *path, Dataset **dataset, Error *error) {
    return find_described(bundle, path, dataset, error) &&
           ((*dataset)->array.data || dataset_check_shape(bundle, *dataset, error));
}

static bool find_loaded(Bundle *bundle, const char *path, Dataset **found, Error *error) {
    if (!find_shaped(bundle, path, found, error)) return false;
    Dataset *dataset = *found;
    const void *data = dataset->array.data;
    if (data) return true;
    if (dataset->has_frames ? !load_frames(bundle, dataset, &data, error)
                            : !dataset_get_piece(bundle, bundle->arena, dataset, 0, &data, error))
        return false;
    dataset->array.data = data;
    return true;
}

/* ---- The getters ---- */

bool bundle_get(Bundle *bundle, Array *array, Error *error, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    Dataset *dataset;
    if (!find_loaded(bundle, name, &dataset, error)) return false;
    *array = dataset->array;
    return true;
}

bool bundle_get_number(Bundle *bundle, double *number, Error *error, const char *path, ...) {
    FORMATTED_PATH(name, path);
    Array array;
    if (!bundle_get(bundle, &array, error, "%s", name)) return false;
    *number = type_load(schema_find(name)->type, array.data);
    return true;
}

bool bundle_get_text(Bundle *bundle, const char **text, Error *error, const char *path, ...) {
    FORMATTED_PATH(name, path);
    Array array;
    if (!bundle_get(bundle, &array, error, "%s", name)) return false;
    *text = array.data;
    return true;
}

bool bundle_get_grid(Bundle *bundle, Grid *grid, Error *error, const char *group, ...) {
    FORMATTED_PATH(name, group);
    Array voxels, place;
    if (!bundle_get_shape(bundle, &voxels, error, "%s/values", name) ||
        !bundle_get(bundle, &place, error, "%s/world_from_voxel", name))
        return false;

    SCRATCH(scratch);
    int rank = schema_shape(schema_find(text_format(&scratch, "%s/values", name))).rank;
    for (int axis = 0; axis < 3; axis++) {
        size_t size = voxels.shape.size[rank - 1 - axis];
        if (size < 1 || size > LONGEST_GRID_SIDE)
            return bundle_fail(bundle, error, "%s/values has a side of %zu voxels", name, size);
        grid->size[axis] = (int)size;
    }
    memcpy(&grid->world_from_voxel, place.data, sizeof grid->world_from_voxel);
    return true;
}

bool bundle_get_volume(Bundle *bundle, Grid *grid, const void **values, Error *error,
                       const char *group, ...) {
    FORMATTED_PATH(name, group);
    Array voxels;
    if (!bundle_get(bundle, &voxels, error, "%s/values", name)) return false;
    *values = voxels.data;
    return bundle_get_grid(bundle, grid, error, "%s", name);
}

bool bundle_get_shape(Bundle *bundle, Array *array, Error *error, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    Dataset *dataset;
    if (!find_shaped(bundle, name, &dataset, error)) return false;
    *array = dataset->array;
    array->data = NULL;
    return true;
}

bool bundle_get_frame(Bundle *bundle, Arena *arena, size_t frame, const void **data, Error *error,
                      const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    Dataset *dataset;
    if (!find_shaped(bundle, name, &dataset, error)) return false;
    if (frame >= dataset->array.rows)
        return bundle_fail(bundle, error, "%s has no frame %zu", name, frame);
    if (dataset->has_frames) return dataset_get_piece(bundle, arena, dataset, frame, data, error);
    if (!find_loaded(bundle, name, &dataset, error)) return false;
    *data = (const uint8_t *)dataset->array.data + frame * dataset_row_size(dataset);
    return true;
}

bool bundle_check(Bundle *bundle, const char *path, Error *error) {
    LOCKED(bundle);
    Dataset *dataset;
    if (!find_shaped(bundle, path, &dataset, error)) return false;
    for (size_t piece = 0; piece < dataset_piece_count(dataset); piece++) {
        SCRATCH(scratch);
        const void *data;
        if (!dataset_get_piece(bundle, &scratch, dataset, piece, &data, error)) return false;
    }
    return true;
}
