/* Reading the datasets of an opened bundle. HDF5 is asked only where each one lies, unless it
 * cannot be used in place. */
#include <stdio.h>

#include "formats/bundle/bundle_hdf5.h"

enum { LARGEST_CHUNK = 1 << 30 };

/* ---- Describing a dataset. Each of these returns what is wrong with it, or NULL. ---- */

/* Looks at each link on the way before following it. */
static const char *check_links(hid_t file, const char *path) {
    char part[LONGEST_PATH + 1];
    for (size_t length = 1; path[length - 1]; length++) {
        if (path[length] && path[length] != '/') continue;
        snprintf(part, sizeof part, "%.*s", (int)length, path);
        H5L_info_t link;
        if (H5Lget_info(file, part, &link, H5P_DEFAULT) < 0) return "is missing";
        if (link.type != H5L_TYPE_HARD) return "is a link to somewhere else";
    }
    return NULL;
}

static const char *check_storage(hid_t properties) {
    if (H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) != 0)
        return "is stored in another file";
    for (int i = 0; i < H5Pget_nfilters(properties); i++) {
        H5Z_filter_t filter = hdf5_filter(properties, i);
        if (filter != H5Z_FILTER_DEFLATE && filter != H5Z_FILTER_SHUFFLE &&
            filter != H5Z_FILTER_FLETCHER32)
            return "uses a filter other than gzip, shuffle and Fletcher-32";
    }
    return NULL;
}

static bool has_type(hid_t type, DataType expected) {
    if (expected == TYPE_TEXT)
        return H5Tget_class(type) == H5T_STRING && !H5Tis_variable_str(type) && H5Tget_size(type);
    HANDLE(wanted) = hdf5_type(expected, 0);
    return H5Tequal(type, wanted) > 0;
}

/* In bytes. An empty axis counts as 1, so that the other axes are bounded too. */
static double bulk_of(const hsize_t *sizes, int rank, size_t item_size) {
    double bulk = (double)item_size;
    for (int axis = 0; axis < rank; axis++) bulk *= sizes[axis] ? (double)sizes[axis] : 1;
    return bulk;
}

static const char *read_shape(const Bundle *bundle, hid_t handle, hid_t properties,
                              Dataset *dataset) {
    HANDLE(type) = H5Dget_type(handle);
    HANDLE(space) = H5Dget_space(handle);
    if (!has_type(type, dataset->row->type)) return "has the wrong type";
    int rank = schema_shape(dataset->row).rank;
    if (H5Sget_simple_extent_ndims(space) != rank || H5Sget_simple_extent_type(space) == H5S_NULL)
        return "has the wrong number of axes";

    hsize_t sizes[BUNDLE_MAX_RANK] = {0}, chunk[BUNDLE_MAX_RANK] = {0};
    H5Sget_simple_extent_dims(space, sizes, NULL);
    if (H5Pget_layout(properties) == H5D_CHUNKED) H5Pget_chunk(properties, rank, chunk);
    size_t item_size = H5Tget_size(type);
    if (bulk_of(sizes, rank, item_size) > (double)bundle->bytes.size * DEFLATE_MAX_RATIO ||
        bulk_of(chunk, rank, item_size) > LARGEST_CHUNK)
        return "is larger than the file can hold";
    dataset_set_shape(dataset, SHAPE(sizes[0], sizes[1], sizes[2], sizes[3]), item_size);
    return NULL;
}

static const char *read_attributes(Bundle *bundle, hid_t handle, Dataset *dataset) {
    size_t count;
    dataset->unit = hdf5_read_text(bundle->arena, handle, "unit");
    dataset->meaning = hdf5_read_text(bundle->arena, handle, "meaning");
    const uint64_t *checksums = hdf5_read_numbers(bundle, handle, "xxh3", &count);
    const char *fault = stored_set_checksums(dataset, checksums, count);
    if (fault) return fault;
    return dataset->unit && dataset->meaning ? NULL : "has lost its attributes";
}

/* The offset counts from the file's first byte, user block and all. Chunked and compact datasets
 * have none. */
static const char *find_in_mapping(const Bundle *bundle, hid_t handle, Dataset *dataset) {
    haddr_t offset = H5Dget_offset(handle);
    if (offset == HADDR_UNDEF) return NULL;
    size_t size = dataset_size(dataset);
    if (offset > bundle->bytes.size || size > bundle->bytes.size - offset)
        return "lies beyond the end of the file";
    if (offset % type_size(dataset->row->type) == 0) dataset->mapped = bundle->bytes.data + offset;
    return NULL;
}

static const char *describe(Bundle *bundle, Dataset *dataset) {
    hdf5_prepare();
    const char *fault = check_links(bundle->file, dataset->path);
    if (fault) return fault;
    HANDLE(handle) = H5Dopen2(bundle->file, dataset->path, H5P_DEFAULT);
    HANDLE(properties) = H5Dget_create_plist(handle);
    if (properties < 0) return "cannot be read";
    fault = check_storage(properties);
    if (!fault) fault = read_shape(bundle, handle, properties, dataset);
    if (!fault) fault = read_attributes(bundle, handle, dataset);
    return fault ? fault : find_in_mapping(bundle, handle, dataset);
}

static bool read_unmapped(Bundle *bundle, const Dataset *dataset, size_t piece, void *target) {
    hdf5_prepare();
    HANDLE(handle) = H5Dopen2(bundle->file, dataset->path, H5P_DEFAULT);
    HANDLE(properties) = H5Dget_create_plist(handle);
    if (H5Pget_layout(properties) == H5D_CHUNKED)
        return chunks_read_piece(bundle, dataset, handle, piece, target);
    HANDLE(type) = H5Dget_type(handle);
    HANDLE(space) = H5Dget_space(handle);
    HANDLE(memory) = hdf5_select_piece(dataset, piece, space);
    return H5Dget_storage_size(handle) == dataset_size(dataset) &&
           H5Dread(handle, type, memory, space, H5P_DEFAULT, target) >= 0;
}

const Store hdf5_store = {describe, read_unmapped};

/* ---- The file as a whole ---- */

typedef struct {
    Arena *arena;
    const Bundle *bundle;
    TextList paths;
} Unknown;

static herr_t note_if_unknown(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    Unknown *unknown = context;
    const char *path = text_format(unknown->arena, "/%s", name);
    const Dataset *dataset = dataset_find(unknown->bundle, path);
    if (dataset && dataset->row) return 0;
    HANDLE(group) =
        link->type == H5L_TYPE_HARD ? H5Gopen2(root, name, H5P_DEFAULT) : H5I_INVALID_HID;
    if (group < 0) list_push(unknown->arena, &unknown->paths, path);
    return 0;
}

TextList bundle_list_unknown(Arena *arena, Bundle *bundle) {
    LOCKED(bundle);
    Unknown unknown = {arena, bundle};
    hdf5_prepare();
    if (bundle->store == &hdf5_store)
        H5Lvisit(bundle->file, H5_INDEX_NAME, H5_ITER_INC, note_if_unknown, &unknown);
    return unknown.paths;
}

bool bundle_is_packed(Bundle *bundle) {
    LOCKED(bundle);
    for (size_t i = 0; i < bundle->datasets.count; i++) {
        Dataset *dataset = bundle->datasets.items[i];
        Error ignored;
        if (dataset->row && dataset->is_stored && dataset_check_shape(bundle, dataset, &ignored) &&
            !dataset->mapped && dataset_piece_size(dataset))
            return true;
    }
    return false;
}
