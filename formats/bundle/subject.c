#include "formats/bundle/subject.h"

static bool get_volume(Bundle *bundle, const char *group, Grid *grid, const void **values,
                       Error *error) {
    *grid = (Grid){0};
    *values = NULL;
    return !bundle_has(bundle, "%s/values", group) ||
           bundle_get_volume(bundle, grid, values, error, "%s", group);
}

bool subject_get_labels(Bundle *bundle, LabelVolume *labels, Error *error) {
    const void *values;
    if (!get_volume(bundle, "/labels", &labels->grid, &values, error)) return false;
    labels->values = values;
    return true;
}

bool subject_get_anatomy(Bundle *bundle, ByteVolume *anatomy, Error *error) {
    const void *values;
    if (!get_volume(bundle, "/anatomy", &anatomy->grid, &values, error)) return false;
    anatomy->values = values;
    return true;
}

static bool get_affine(Bundle *bundle, const char *path, const Affine **affine, Error *error) {
    Array matrix = {0};
    if (bundle_has(bundle, "%s", path) && !bundle_get(bundle, &matrix, error, "%s", path))
        return false;
    *affine = matrix.data;
    return true;
}

static bool get_shifts(Bundle *bundle, const char *name, ShiftField *field, Error *error) {
    enum { LONGEST_AXIS = 4096 };
    Array shifts, matrix;
    if (!bundle_get(bundle, &shifts, error, "/space/%s/values", name) ||
        !bundle_get(bundle, &matrix, error, "/space/%s/world_from_voxel", name))
        return false;
    Grid grid = {.world_from_voxel = *(const Affine *)matrix.data};
    for (int axis = 0; axis < 3; axis++) {
        size_t size = shifts.shape.size[2 - axis];
        if (size == 0 || size > LONGEST_AXIS)
            return bundle_fail(bundle, error, "/space/%s has no voxels, or too many", name);
        grid.size[axis] = (int)size;
    }
    *field = shift_field_of(grid, shifts.data);
    return true;
}

bool subject_get_mni(Bundle *bundle, MniSpace *space, Error *error) {
    const Affine *mni_from_world;
    if (!get_affine(bundle, "/space/mni_from_world", &mni_from_world, error)) return false;
    *space = mni_space_of(mni_from_world ? *mni_from_world : affine_identity());
    space->is_known = mni_from_world != NULL;
    return !bundle_has(bundle, "/space/bend") ||
           (get_shifts(bundle, "bend", &space->warp.bend, error) &&
            get_shifts(bundle, "unbend", &space->warp.unbend, error));
}

static void put_shifts(Bundle *bundle, const char *name, const ShiftField *field) {
    const int *size = field->grid.size;
    bundle_put(bundle, field->values, SHAPE(size[2], size[1], size[0]), "/space/%s/values", name);
    bundle_put_affine(bundle, field->grid.world_from_voxel, "/space/%s/world_from_voxel", name);
}

void subject_put_mni(Bundle *bundle, const MniSpace *space) {
    bundle_put_affine(bundle, space->mni_from_world, "/space/mni_from_world");
    if (!warp_exists(&space->warp)) return;
    put_shifts(bundle, "bend", &space->warp.bend);
    put_shifts(bundle, "unbend", &space->warp.unbend);
}

bool subject_get_tkr(Bundle *bundle, const Affine **world_from_tkr, Error *error) {
    return get_affine(bundle, "/space/world_from_tkr", world_from_tkr, error);
}
