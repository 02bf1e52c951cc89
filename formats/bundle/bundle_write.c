/* Saving a bundle. The same datasets give the same bytes: they are written in the order of their
 * paths, in the HDF5 1.8 format, without time stamps. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "formats/bundle/bundle_hdf5.h"

enum {
    ALIGNMENT = 64,
    METADATA_BLOCK = 32 << 10, /* keeps the metadata in few pages */
    SMALLEST_PACKED = 4 << 10, /* below this, the index of chunks costs more than is saved */
    CHUNK_SIZE = 1 << 20,
    DEFLATE_LEVEL = 6,
};

typedef struct {
    Bundle *bundle;
    const char *path;
    BundleLayout layout;
    hid_t file;
    int descriptor; /* of the same file */
} Writer;

static bool fail_to_save(const Writer *writer, Error *error) {
    return fail(error, "%s: cannot be written: %s; check the folder and its space", writer->path,
                errno ? strerror(errno) : "HDF5 refused");
}

/* ---- Attributes and groups ---- */

static bool write_attribute(hid_t object, const char *name, hid_t type, hsize_t count,
                            const void *data) {
    HANDLE(space) = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
    HANDLE(attribute) = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    return H5Awrite(attribute, type, data) >= 0;
}

static bool write_text(hid_t object, const char *name, const char *text) {
    HANDLE(type) = hdf5_type(TYPE_TEXT, strlen(text) + 1);
    return write_attribute(object, name, type, 1, text);
}

static hid_t timeless(hid_t class) {
    hid_t properties = H5Pcreate(class);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

/* The groups that HDF5 would make on its own carry time stamps. */
static bool make_groups_above(hid_t file, const char *path) {
    SCRATCH(scratch);
    const char *group = path_folder(&scratch, path);
    if (text_equal(group, "/")) return true;
    if (!make_groups_above(file, group)) return false;
    if (H5Lexists(file, group, H5P_DEFAULT) > 0) return true;
    HANDLE(properties) = timeless(H5P_GROUP_CREATE);
    HANDLE(made) = H5Gcreate2(file, group, H5P_DEFAULT, properties, H5P_DEFAULT);
    return made >= 0;
}

/* ---- Datasets ---- */

static void choose_packing(const Dataset *dataset, int rank, hid_t properties) {
    if (!rank || dataset_size(dataset) < SMALLEST_PACKED) return;
    hsize_t chunk[BUNDLE_MAX_RANK] = {0};
    for (int axis = 0; axis < rank; axis++) chunk[axis] = dataset->array.shape.size[axis];
    size_t rows = dataset->has_frames ? 1 : CHUNK_SIZE / dataset_row_size(dataset) + 1;
    if (rows < chunk[0]) chunk[0] = rows;
    H5Pset_chunk(properties, rank, chunk);
    if (dataset->row->type != TYPE_TEXT) H5Pset_shuffle(properties);
    H5Pset_deflate(properties, DEFLATE_LEVEL);
}

static hid_t create_dataset(const Writer *writer, const Dataset *dataset, hid_t type) {
    int rank = schema_shape(dataset->row).rank;
    hsize_t sizes[BUNDLE_MAX_RANK];
    for (int axis = 0; axis < rank; axis++) sizes[axis] = dataset->array.shape.size[axis];
    HANDLE(space) = rank ? H5Screate_simple(rank, sizes, NULL) : H5Screate(H5S_SCALAR);
    HANDLE(properties) = timeless(H5P_DATASET_CREATE);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    if (writer->layout == BUNDLE_PACKED) choose_packing(dataset, rank, properties);
    if (!make_groups_above(writer->file, dataset->path)) return H5I_INVALID_HID;
    return H5Dcreate2(writer->file, dataset->path, type, space, H5P_DEFAULT, properties,
                      H5P_DEFAULT);
}

static bool write_piece(const Writer *writer, Dataset *dataset, hid_t handle, size_t piece,
                        uint64_t *checksum, Error *error) {
    SCRATCH(scratch);
    const void *data;
    if (!dataset_get_piece(writer->bundle, &scratch, dataset, piece, &data, error)) return false;
    *checksum = dataset_checksum(dataset, piece, data);
    HANDLE(type) = H5Dget_type(handle);
    HANDLE(space) = H5Dget_space(handle);
    HANDLE(memory) = hdf5_select_piece(dataset, piece, space);
    errno = 0;
    return !dataset_piece_size(dataset) ||
           H5Dwrite(handle, type, memory, space, H5P_DEFAULT, data) >= 0 ||
           fail_to_save(writer, error);
}

static bool write_dataset(const Writer *writer, Dataset *dataset, Error *error) {
    if (!dataset_check_shape(writer->bundle, dataset, error)) return false;
    SCRATCH(scratch);
    size_t count = dataset_piece_count(dataset);
    uint64_t *checksums = arena_array(&scratch, uint64_t, count);
    HANDLE(type) = hdf5_type(dataset->row->type, dataset->array.item_size);
    HANDLE(handle) = create_dataset(writer, dataset, type);
    if (handle < 0 || !write_text(handle, "unit", dataset->unit) ||
        !write_text(handle, "meaning", dataset->meaning))
        return fail_to_save(writer, error);
    for (size_t piece = 0; piece < count; piece++)
        if (!write_piece(writer, dataset, handle, piece, &checksums[piece], error)) return false;

    /* HDF5 may still hold data back, and closing the handle would not tell of its loss. */
    return (write_attribute(handle, "xxh3", H5T_STD_U64LE, count, checksums) &&
            H5Dflush(handle) >= 0) ||
           fail_to_save(writer, error);
}

/* ---- The file ---- */

static void put_contents(Bundle *bundle) {
    SCRATCH(scratch);
    TextList all = bundle_list(&scratch, bundle), others = {0};
    for (size_t i = 0; i < all.count; i++)
        if (!text_equal(all.items[i], CONTENTS_PATH)) list_push(&scratch, &others, all.items[i]);
    bundle_put_texts(bundle, others.items, others.count, CONTENTS_PATH);
}

static hid_t create_file(const char *path) {
    HANDLE(creation) = timeless(H5P_FILE_CREATE);
    HANDLE(access) = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    H5Pset_file_locking(access, false, true); /* locks fail on NFS; nobody else knows this name */
    H5Pset_alignment(access, 1, ALIGNMENT);
    H5Pset_small_data_block_size(access, 0); /* or small datasets would share a block, unaligned */
    H5Pset_meta_block_size(access, METADATA_BLOCK);
    return H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
}

static bool write_all(const Writer *writer, Error *error) {
    const int32_t version = BUNDLE_FORMAT_VERSION;
    if (!write_text(writer->file, "format", BUNDLE_FORMAT_NAME) ||
        !write_attribute(writer->file, "format_version", H5T_STD_I32LE, 1, &version))
        return fail_to_save(writer, error);
    const Bundle *bundle = writer->bundle;
    for (size_t i = 0; i < bundle->datasets.count; i++) {
        Dataset *dataset = bundle->datasets.items[i];
        if (!dataset->row) continue;
        if (!write_dataset(writer, dataset, error)) return false;
        /* The disk starts on it now, and not only when the whole is waited for. */
        if (dataset_size(dataset) >= CHUNK_SIZE)
            sync_file_range(writer->descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    }
    return true;
}

bool bundle_save(Bundle *bundle, const char *path, BundleLayout layout, Error *error) {
    LOCKED(bundle);
    SCRATCH(scratch);
    Output *output;
    if (!output_begin(&scratch, path, &output, error)) return false;
    put_contents(bundle);
    hdf5_prepare();
    errno = 0;
    Writer writer = {bundle, path, layout, create_file(output->temporary_path), output->descriptor};
    if (writer.file < 0) return fail_to_save(&writer, error);
    bool written = write_all(&writer, error);
    if (H5Fclose(writer.file) < 0 && written) return fail_to_save(&writer, error);
    return written && output_commit(output, error);
}
