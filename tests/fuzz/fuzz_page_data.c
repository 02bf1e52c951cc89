/* The readers that a page has in place of HDF5. */
#include "formats/bundle/compact/codec.h"
#include "tests/fuzz/fuzz.h"

#define RELEASED "tests/released/1/bundle.h5"

static void read_all(Bytes bytes) {
    SCRATCH(arena);
    Bundle *bundle;
    Error error;
    if (!bundle_parse(&arena, "fuzzed.h5", bytes, &bundle, &error)) return;
    TextList paths = bundle_list(&arena, bundle);
    for (size_t i = 0; i < paths.count; i++) {
        Array shape;
        if (bundle_get_shape(bundle, &shape, &error, "%s", paths.items[i]) &&
            dataset_size(dataset_find(bundle, paths.items[i])) < 1 << 24)
            bundle_check(bundle, paths.items[i], &error);
    }
}

/* Checksums keep random bytes from the decoders, so these change a sound file in a few places. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Arena arena;
    static Bytes sound[2];
    if (!sound[0].data) {
        Bundle *bundle;
        Error error;
        if (!file_map(&arena, RELEASED, &sound[0], &error) ||
            !bundle_parse(&arena, RELEASED, sound[0], &bundle, &error) ||
            !bundle_compact(&arena, bundle, bundle_list(&arena, bundle), &sound[1], &error))
            __builtin_trap();
    }
    SCRATCH(scratch);
    Bytes original = sound[size % 2];
    uint8_t *changed = arena_copy(&scratch, original.data, original.size, 1);
    for (const uint8_t *edit = data; edit + 4 <= data + size; edit += 4)
        changed[(edit[0] | edit[1] << 8 | edit[2] << 16) % original.size] = edit[3];
    read_all((Bytes){changed, original.size});
    return 0;
}
