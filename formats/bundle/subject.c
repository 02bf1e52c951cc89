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

bool subject_get_mni(Bundle *bundle, const Affine **mni_from_world, Error *error) {
    return get_affine(bundle, "/space/mni_from_world", mni_from_world, error);
}

bool subject_get_tkr(Bundle *bundle, const Affine **world_from_tkr, Error *error) {
    return get_affine(bundle, "/space/world_from_tkr", world_from_tkr, error);
}
