/* Opening a bundle. The file is mapped once and HDF5 is given the mapping as its file, so it takes
 * no lock, and what it says stays true when another file takes the name. */
#include <stdio.h>

#include "formats/bundle/bundle_hdf5.h"

/* ---- The mapping as HDF5's file image: every "copy" of it is the mapping itself ---- */

static void *image_allocate(size_t size, H5FD_file_image_op_t operation, void *mapping) {
    (void)size, (void)operation;
    return mapping;
}

static void *image_copy(void *to, const void *from, size_t size, H5FD_file_image_op_t operation,
                        void *mapping) {
    (void)from, (void)size, (void)operation, (void)mapping;
    return to;
}

static herr_t image_release(void *image, H5FD_file_image_op_t operation, void *mapping) {
    (void)image, (void)operation, (void)mapping;
    return 0;
}

static void *mapping_copy(void *mapping) {
    return mapping;
}

static herr_t mapping_release(void *mapping) {
    (void)mapping;
    return 0;
}

/* A file that is open for reading is never resized, so no callback does that. */
static hid_t open_image(Bytes bytes) {
    void *mapping = (void *)bytes.data;
    H5FD_file_image_callbacks_t callbacks = {.image_malloc = image_allocate,
                                             .image_memcpy = image_copy,
                                             .image_free = image_release,
                                             .udata_copy = mapping_copy,
                                             .udata_free = mapping_release,
                                             .udata = mapping};
    HANDLE(access) = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_core(access, 1, false);
    H5Pset_file_image_callbacks(access, &callbacks); /* refused once there is an image */
    H5Pset_file_image(access, mapping, bytes.size);
    char name[64]; /* HDF5 tells images apart by their names, which no real file may have */
    snprintf(name, sizeof name, "/dev/null/%p", mapping);
    return H5Fopen(name, H5F_ACC_RDONLY, access);
}

/* ---- Opening ---- */

static bool check_format(Bundle *bundle, Error *error) {
    size_t count;
    HANDLE(root) = H5Gopen2(bundle->file, "/", H5P_DEFAULT);
    const char *format = hdf5_read_text(bundle->arena, root, "format");
    if (!format || !text_equal(format, BUNDLE_FORMAT_NAME))
        return fail(error, "%s: is an HDF5 file but not a bundle; make one with sulcus-bake",
                    bundle->path);
    const uint64_t *version = hdf5_read_numbers(bundle, root, "format_version", &count);
    return stored_check_version(bundle, version && count == 1 ? *version : 0, error);
}

static void close_file(void *resource) {
    const Bundle *bundle = resource;
    hdf5_prepare();
    H5Fclose(bundle->file);
}

bool bundle_open(Arena *arena, const char *path, Bundle **opened, Error *error) {
    Bundle *bundle = *opened = bundle_create(arena);
    bundle->path = text_format(arena, "%s", path);
    if (!file_map(arena, path, &bundle->bytes, error)) return false;
    watch_begin(bundle);
    if (compact_has_signature(bundle->bytes)) return compact_open(bundle, error);
    if (!stored_check_signature(bundle, error)) return false;
    bundle->store = &hdf5_store;
    hdf5_prepare();
    bundle->file = open_image(bundle->bytes);
    if (bundle->file < 0)
        return bundle_fail(bundle, error, "it is cut short, or its header is bad");
    arena_defer(arena, close_file, bundle);
    return check_format(bundle, error) && stored_read_contents(bundle, error);
}
