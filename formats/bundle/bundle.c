/* A bundle's list of datasets, and putting things in it. */
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

#include "formats/bundle/dataset.h"

Bundle *bundle_create(Arena *arena) {
    Bundle *bundle = arena_new(arena, Bundle);
    bundle->arena = arena;
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&bundle->mutex, &recursive);
    pthread_mutexattr_destroy(&recursive);
    return bundle;
}

Bundle *bundle_lock(Bundle *bundle) {
    pthread_mutex_lock(&bundle->mutex);
    return bundle;
}

void bundle_unlock(Bundle **bundle) {
    pthread_mutex_unlock(&(*bundle)->mutex);
}

void bundle_set_damaged(const Bundle *bundle, Error *error, const char *cause, ...) {
    SCRATCH(scratch);
    va_list arguments;
    va_start(arguments, cause);
    const char *text = text_format_list(&scratch, cause, arguments);
    va_end(arguments);
    if (bundle->watch && watch_sees_change(bundle->watch))
        watch_set_error(bundle->watch, error);
    else if (bundle->path)
        error_set(error, false, "%s: is damaged: %s; copy or bake it again", bundle->path, text);
    else
        error_set(error, false, "the bake went wrong: %s; please report this", text);
}

/* ---- The list ---- */

/* The place of the first dataset whose path does not sort before this one. */
static size_t place_of(const Bundle *bundle, const char *path) {
    size_t low = 0, high = bundle->datasets.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(bundle->datasets.items[middle]->path, path) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static const char *path_at(const Bundle *bundle, size_t place) {
    return place < bundle->datasets.count ? bundle->datasets.items[place]->path : "";
}

Dataset *dataset_find(const Bundle *bundle, const char *path) {
    size_t place = place_of(bundle, path);
    bool found = place < bundle->datasets.count && text_equal(path_at(bundle, place), path);
    return found ? bundle->datasets.items[place] : NULL;
}

Dataset *dataset_add(Bundle *bundle, const char *path) {
    size_t place = place_of(bundle, path);
    if (!dataset_find(bundle, path)) {
        list_push(bundle->arena, &bundle->datasets, NULL);
        Dataset **items = bundle->datasets.items;
        for (size_t i = bundle->datasets.count - 1; i > place; i--) items[i] = items[i - 1];
    }
    Dataset *dataset = bundle->datasets.items[place] = arena_new(bundle->arena, Dataset);
    dataset->path = text_format(bundle->arena, "%s", path);
    dataset->row = schema_find(path);
    return dataset;
}

bool bundle_has(Bundle *bundle, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    char group[sizeof name + 1];
    snprintf(group, sizeof group, "%s/", name);
    return dataset_find(bundle, name) ||
           text_starts_with(path_at(bundle, place_of(bundle, group)), group);
}

size_t bundle_count(Bundle *bundle, const char *group, ...) {
    FORMATTED_PATH(name, group);
    size_t count = 0;
    while (bundle_has(bundle, "%s/%zu", name, count)) count++;
    return count;
}

TextList bundle_list(Arena *arena, Bundle *bundle) {
    LOCKED(bundle);
    TextList paths = {0};
    for (size_t i = 0; i < bundle->datasets.count; i++)
        if (bundle->datasets.items[i]->row) list_push(arena, &paths, path_at(bundle, i));
    return paths;
}

/* ---- Sizes and checksums ---- */

void dataset_set_shape(Dataset *dataset, Shape shape, size_t item_size) {
    size_t rows = schema_shape(dataset->row).rank ? shape.size[0] : 1;
    dataset->array = (Array){.shape = shape, .rows = rows, .item_size = item_size};
    dataset->is_described = true;
}

size_t dataset_row_size(const Dataset *dataset) {
    size_t size = dataset->array.item_size;
    for (int axis = schema_shape(dataset->row).rank - 1; axis > 0; axis--)
        size *= dataset->array.shape.size[axis];
    return size;
}

size_t dataset_size(const Dataset *dataset) {
    return dataset_row_size(dataset) * dataset->array.rows;
}

size_t dataset_piece_count(const Dataset *dataset) {
    return dataset->has_frames ? dataset->array.rows : 1;
}

size_t dataset_piece_size(const Dataset *dataset) {
    return dataset->has_frames ? dataset_row_size(dataset) : dataset_size(dataset);
}

uint64_t dataset_checksum(const Dataset *dataset, size_t piece, const void *data) {
    SCRATCH(scratch);
    TextBuilder heading = {.arena = &scratch};
    text_append(&heading, "%s\n%s\n", dataset->path, type_name(dataset->row->type));
    for (int axis = 0, rank = schema_shape(dataset->row).rank; axis < rank; axis++)
        text_append(&heading, "%s%zu", axis ? "," : "", dataset->array.shape.size[axis]);
    text_append(&heading, "\n%s\n%s\n%zu", dataset->unit, dataset->meaning, piece);
    uint64_t seed = XXH3_64bits(heading.text, heading.length);
    return XXH3_64bits_withSeed(data, dataset_piece_size(dataset), seed);
}

/* ---- Putting ---- */

/* `text_width` counts for text alone. */
static Dataset *put(Bundle *bundle, const char *path, const void *data, Shape shape,
                    size_t text_width) {
    LOCKED(bundle);
    Dataset *dataset = dataset_add(bundle, path);
    const SchemaRow *row = dataset->row;
    if (!row) fprintf(stderr, "%s is not in the schema\n", path);
    assert(row);
    SchemaShape axes = schema_shape(row);
    for (int axis = 0; axis < BUNDLE_MAX_RANK; axis++) {
        if (axis >= axes.rank)
            shape.size[axis] = 0;
        else if (!axes.axis[axis].name[0] && !shape.size[axis])
            shape.size[axis] = axes.axis[axis].plus;
    }
    dataset_set_shape(dataset, shape, row->type == TYPE_TEXT ? text_width : type_size(row->type));
    dataset->array.data = dataset_piece_size(dataset) ? data : arena_new(bundle->arena, double);
    dataset->unit = row->unit;
    dataset->meaning = row->meaning ? row->meaning : "";
    return dataset;
}

void bundle_put(Bundle *bundle, const void *data, Shape shape, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    const Dataset *dataset = put(bundle, name, data, shape, 0);
    assert(dataset->row->type != TYPE_TEXT && dataset->array.data);
    (void)dataset;
}

void bundle_put_volume(Bundle *bundle, const Grid *grid, const void *values, const char *group,
                       ...) {
    FORMATTED_PATH(name, group);
    Shape shape = SHAPE((size_t)grid->size[2], (size_t)grid->size[1], (size_t)grid->size[0]);
    bundle_put(bundle, values, shape, "%s/values", name);
    bundle_put_affine(bundle, grid->world_from_voxel, "%s/world_from_voxel", name);
}

void bundle_put_number(Bundle *bundle, double number, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    void *value = arena_new(bundle->arena, double);
    type_store(put(bundle, name, value, SHAPE(1), 0)->row->type, value, number);
}

void bundle_put_affine(Bundle *bundle, Affine affine, const char *path, ...) {
    FORMATTED_PATH(name, path);
    put(bundle, name, arena_copy(bundle->arena, &affine, 1, sizeof affine), SHAPE(4, 4), 0);
}

void bundle_put_text(Bundle *bundle, const char *text, const char *path, ...) {
    FORMATTED_PATH(name, path);
    bundle_put_texts(bundle, &text, 1, "%s", name);
}

void bundle_put_texts(Bundle *bundle, const char *const *texts, size_t count, const char *path,
                      ...) {
    FORMATTED_PATH(name, path);
    size_t width = 1;
    for (size_t i = 0; i < count; i++)
        if (strlen(texts[i]) >= width) width = strlen(texts[i]) + 1;
    char *rows = arena_alloc(bundle->arena, count, width);
    for (size_t i = 0; i < count; i++) snprintf(rows + i * width, width, "%s", texts[i]);
    put(bundle, name, rows, SHAPE(count), width);
}

void bundle_put_frames(Bundle *bundle, FrameSource source, Shape shape, const char *path, ...) {
    FORMATTED_PATH(name, path);
    LOCKED(bundle);
    Dataset *dataset = put(bundle, name, NULL, shape, 0);
    dataset->source = source;
    dataset->has_frames = true;
}
