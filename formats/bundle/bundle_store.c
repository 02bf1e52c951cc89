/* What the readers of a stored bundle share, whichever way they find its datasets. */
#include <string.h>

#include "formats/bundle/dataset.h"

/* ---- Opening ---- */

/* A user block, as h5jam adds, moves the signature to a power of two from 512. */
bool stored_check_signature(const Bundle *bundle, Error *error) {
    Bytes bytes = bundle->bytes;
    for (size_t at = 0; at + strlen(HDF5_SIGNATURE) <= bytes.size; at = at ? 2 * at : 512)
        if (memcmp(bytes.data + at, HDF5_SIGNATURE, strlen(HDF5_SIGNATURE)) == 0) return true;
    return fail(error, "%s: is %s; make one with sulcus-bake", bundle->path,
                bytes.size ? "not a bundle" : "empty, not a bundle");
}

bool stored_check_version(const Bundle *bundle, uint64_t version, Error *error) {
    if (version < 1) return bundle_fail(bundle, error, "it has no format_version");
    return version <= BUNDLE_FORMAT_VERSION ||
           fail(error, "%s: has format version %llu, newer than this program's %d; update Sulcus",
                bundle->path, (unsigned long long)version, BUNDLE_FORMAT_VERSION);
}

bool stored_read_contents(Bundle *bundle, Error *error) {
    Array contents;
    dataset_add(bundle, CONTENTS_PATH)->is_stored = true;
    if (!bundle_get(bundle, &contents, error, CONTENTS_PATH)) return false;
    for (size_t i = 0; i < contents.rows; i++) {
        const char *path = array_text(&contents, i);
        if (path[0] != '/' || strlen(path) > LONGEST_PATH ||
            (i && strcmp(array_text(&contents, i - 1), path) >= 0))
            return bundle_fail(bundle, error, CONTENTS_PATH " is not a sorted list of paths");
        dataset_add(bundle, path)->is_stored = true;
    }
    return true;
}

/* ---- Datasets ---- */

const char *stored_set_shape(Dataset *dataset, const uint64_t *sizes, size_t item_size,
                             size_t piece_count) {
    DataType type = dataset->row->type;
    if (type == TYPE_TEXT ? item_size == 0 : item_size != type_size(type))
        return "has the wrong type";
    Shape shape = {0};
    int rank = schema_shape(dataset->row).rank;
    double bulk = (double)item_size; /* an empty axis counts as 1, so the others are bounded */
    for (int axis = 0; axis < rank; axis++) {
        shape.size[axis] = sizes[axis];
        if (sizes[axis] > 0) bulk *= (double)sizes[axis];
    }
    if (bulk > (double)LARGEST_PIECE * (double)piece_count || bulk > (double)SIZE_MAX)
        return piece_count ? "is too large for a browser" : "has lost its checksum";
    dataset_set_shape(dataset, shape, item_size);
    return NULL;
}

const char *stored_set_checksums(Dataset *dataset, const uint64_t *checksums, size_t count) {
    /* Each frame is checked alone, which would let a bad matrix or bad offsets through. */
    DataRule rule = dataset->row->rule;
    dataset->has_frames = count != 1 && rule != RULE_AFFINE && rule != RULE_OFFSETS;
    dataset->checksums = checksums;
    if (!checksums || !count || count != dataset_piece_count(dataset))
        return "has lost its checksum";
    return NULL;
}

bool stored_describe(Bundle *bundle, Dataset *dataset, Error *error) {
    const char *fault = bundle->store->describe(bundle, dataset);
    dataset->is_described = !fault;
    return !fault || bundle_fail(bundle, error, "%s %s", dataset->path, fault);
}

bool stored_read_piece(Bundle *bundle, Arena *arena, const Dataset *dataset, size_t piece,
                       const void **data, Error *error) {
    size_t size = dataset_piece_size(dataset);
    if (dataset->mapped) {
        *data = dataset->mapped + piece * size;
        return true;
    }
    void *copy = arena_alloc(arena, size, 1);
    *data = copy;
    return !size || bundle->store->unpack(bundle, dataset, piece, copy) ||
           bundle_fail(bundle, error, "%s cannot be unpacked", dataset->path);
}
