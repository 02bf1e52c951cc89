/* With -v7.3 a MATLAB file is HDF5. A structure is a group. In an array of structures each field is
 * a dataset of references, one for each element. */
#include <string.h>

#include "formats/hdf5_input.h"
#include "formats/limits.h"
#include "formats/spm/mat_fields.h"

typedef struct {
    MatQuery *query;
    MatField field; /* which path is being followed, and in which element */
    bool is_in_array, is_damaged, is_too_large;
} Walk;

static void take_value(Walk *walk, hid_t dataset, size_t count) {
    SCRATCH(scratch);
    Arena *arena = walk->query->arena;
    if (count > LIMIT_MAT_FIELD_ITEMS) return;
    double *numbers = arena_array(&scratch, double, count);
    if (H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers) < 0) {
        walk->is_damaged = true;
        return;
    }
    MatField field = walk->field;
    const char *class = hdf5_read_text(&scratch, dataset, "MATLAB_class");
    if (class && text_equal(class, "char")) {
        field.text = mat_text(arena, numbers, count);
    } else {
        field.numbers = arena_copy(arena, numbers, count, sizeof *numbers);
        field.count = count;
    }
    list_push(arena, &walk->query->found, field);
}

static void follow(Walk *walk, hid_t object, TextList names);

/* NOLINTNEXTLINE(misc-no-recursion): a path passes one array, and ends */
static void follow_elements(Walk *walk, hid_t dataset, size_t count, TextList names) {
    SCRATCH(scratch);
    walk->is_too_large |= count > LIMIT_MAT_ELEMENTS;
    if (walk->is_too_large || walk->is_in_array) return;
    hobj_ref_t *references = arena_array(&scratch, hobj_ref_t, count);
    walk->is_damaged |=
        H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references) < 0;
    walk->is_in_array = true;
    for (size_t n = 0; n < count && !walk->is_damaged; n++) {
        HANDLE(element) = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &references[n]);
        walk->field.element = n;
        follow(walk, element, names);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void follow(Walk *walk, hid_t object, TextList names) {
    H5I_type_t kind = H5Iget_type(object);
    if (kind == H5I_GROUP && names.count) {
        HANDLE(member) = hdf5_open_member(object, names.items[0]);
        follow(walk, member, texts_slice(names, 1, names.count));
    }
    /* An empty array is stored as the list of its sizes. */
    if (kind != H5I_DATASET || !hdf5_is_stored_within(object) ||
        H5Aexists(object, "MATLAB_empty") > 0)
        return;
    HANDLE(type) = H5Dget_type(object);
    HANDLE(space) = H5Dget_space(object);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    H5T_class_t class = H5Tget_class(type);
    if (count <= 0) return;
    if (class == H5T_REFERENCE)
        follow_elements(walk, object, (size_t)count, names);
    else if (!names.count && (class == H5T_INTEGER || class == H5T_FLOAT))
        take_value(walk, object, (size_t)count);
}

bool mat_fields_of_hdf5(const char *path, MatQuery *query, Error *error) {
    SCRATCH(scratch);
    HANDLE(file) = hdf5_open_input(path);
    HANDLE(root) = H5Gopen2(file, "/", H5P_DEFAULT);
    for (size_t index = 0; index < query->path_count; index++) {
        Walk walk = {query, {index}, .is_damaged = root < 0};
        follow(&walk, root, text_split(&scratch, query->paths[index], "."));
        if (walk.is_too_large)
            return fail(error, "has an array of over %zu structures", LIMIT_MAT_ELEMENTS);
        if (walk.is_damaged) return fail(error, "is cut short or damaged");
    }
    return true;
}
