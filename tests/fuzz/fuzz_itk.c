/* The data says what a sound HDF5 file holds, so that the reader is tried, and not that library:
 * three bytes for the kinds of its transforms, and then their numbers. */
#include "common/cursor.h"
#include "formats/bundle/bundle_hdf5.h"
#include "formats/transforms/itk.h"
#include "tests/fuzz/fuzz.h"

enum { STEPS = 3, MOST_NUMBERS = 24 };

static void put(hid_t group, const char *name, hid_t type, const void *values, hsize_t count) {
    HANDLE(space) = H5Screate_simple(1, &count, NULL);
    HANDLE(dataset) = H5Dcreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
}

static void put_numbers(hid_t group, const char *name, Cursor *cursor, size_t count) {
    float numbers[MOST_NUMBERS] = {0};
    cursor_floats(cursor, NUMBER_F32, count, numbers);
    put(group, name, H5T_NATIVE_FLOAT, numbers, count);
}

static void write_chain(const char *path, Cursor cursor) {
    hdf5_prepare();
    HANDLE(file) = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    HANDLE(all) = H5Gcreate2(file, "TransformGroup", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const uint8_t *kinds = cursor_take(&cursor, STEPS, 1);
    for (int n = 0; kinds && n < STEPS && kinds[n] % 3 < 2; n++) {
        static const char types[][40] = {"AffineTransform_float_3_3",
                                         "DisplacementFieldTransform_float_3_3"};
        bool is_field = kinds[n] % 3;
        HANDLE(group) =
            H5Gcreate2(all, (char[]){(char)('0' + n), 0}, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        HANDLE(text) = hdf5_type(TYPE_TEXT, sizeof types[0]);
        put(group, "TransformType", text, types[is_field], 1);
        if (is_field) put_numbers(group, "TransformFixedParameters", &cursor, 18);
        put_numbers(group, "TransformParameters", &cursor, is_field ? MOST_NUMBERS : 12);
        if (!is_field) put_numbers(group, "TransformFixedParameters", &cursor, 3);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    const char *path = fuzz_file(data, 0, ".h5");
    Error error = {0};
    Deformation deformation;
    write_chain(path, (Cursor){{data, size}});
    fuzz_check(itk_read_affine(path, &(Affine){0}, &error), &error);
    if (fuzz_check(itk_read_deformation(&scratch, path, &deformation, &error), &error))
        assert(affine_is_valid(deformation.grid.world_from_voxel));
    return 0;
}
