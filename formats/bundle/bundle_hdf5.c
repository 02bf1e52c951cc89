#include "formats/bundle/bundle_hdf5.h"

enum { LONGEST_ATTRIBUTE = 4096 };

void hdf5_close(const hid_t *handle) {
    if (*handle > 0) H5Idec_ref(*handle);
}

void hdf5_prepare(void) {
    H5dont_atexit(); /* its exit handler crashes on a file whose last write has failed */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
}

hid_t hdf5_type(DataType type, size_t item_size) {
    const hid_t types[] = {
        [TYPE_U8] = H5T_STD_U8LE,   [TYPE_I8] = H5T_STD_I8LE,    [TYPE_U16] = H5T_STD_U16LE,
        [TYPE_I16] = H5T_STD_I16LE, [TYPE_U32] = H5T_STD_U32LE,  [TYPE_I32] = H5T_STD_I32LE,
        [TYPE_U64] = H5T_STD_U64LE, [TYPE_F32] = H5T_IEEE_F32LE, [TYPE_F64] = H5T_IEEE_F64LE,
        [TYPE_TEXT] = H5T_C_S1};
    hid_t copy = H5Tcopy(types[type]);
    if (type == TYPE_TEXT) {
        H5Tset_size(copy, item_size);
        H5Tset_strpad(copy, H5T_STR_NULLPAD);
        H5Tset_cset(copy, H5T_CSET_UTF8);
    }
    return copy;
}

H5Z_filter_t hdf5_filter(hid_t properties, int place) {
    return H5Pget_filter2(properties, (unsigned)place, NULL, NULL, NULL, 0, NULL, NULL);
}

hid_t hdf5_select_piece(const Dataset *dataset, size_t piece, hid_t space) {
    if (!dataset->has_frames) return H5Scopy(space);
    hsize_t start[BUNDLE_MAX_RANK] = {piece}, count[BUNDLE_MAX_RANK] = {1};
    for (int axis = 1; axis < BUNDLE_MAX_RANK; axis++)
        count[axis] = dataset->array.shape.size[axis];
    H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
    return H5Screate_simple(schema_shape(dataset->row).rank, count, NULL);
}

const char *hdf5_read_text(Arena *arena, hid_t object, const char *name) {
    HANDLE(attribute) = H5Aopen(object, name, H5P_DEFAULT);
    HANDLE(type) = H5Aget_type(attribute);
    HANDLE(space) = H5Aget_space(attribute);
    if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return NULL;
    if (H5Tis_variable_str(type)) { /* as h5py writes them */
        char *held = NULL;
        if (H5Aread(attribute, type, (void *)&held) < 0 || !held) return NULL;
        const char *text = text_copy(arena, held, LONGEST_ATTRIBUTE);
        H5free_memory(held);
        return text;
    }
    if (H5Tget_size(type) > LONGEST_ATTRIBUTE) return NULL;
    char *text = arena_array(arena, char, H5Tget_size(type) + 1);
    return H5Aread(attribute, type, text) < 0 ? NULL : text;
}

const uint64_t *hdf5_read_numbers(Bundle *bundle, hid_t object, const char *name, size_t *count) {
    HANDLE(attribute) = H5Aopen(object, name, H5P_DEFAULT);
    HANDLE(type) = H5Aget_type(attribute);
    HANDLE(space) = H5Aget_space(attribute);
    *count = (size_t)H5Sget_simple_extent_npoints(space);
    if (H5Tget_class(type) != H5T_INTEGER || *count > bundle->bytes.size) return NULL;
    uint64_t *numbers = arena_array(bundle->arena, uint64_t, *count);
    return H5Aread(attribute, H5T_NATIVE_UINT64, numbers) < 0 ? NULL : numbers;
}
