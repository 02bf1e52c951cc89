/* The readers that a page has in place of HDF5. An input's first byte says which, and its next two
 * choose the one dataset that is read, so that each input is quick. */
#include "common/cursor.h"
#include "formats/bundle/compact/codec.h"
#include "tests/fuzz/fuzz.h"

#define RELEASED "tests/released/1/bundle.h5"

enum { LARGEST_DECODED = 1 << 16, LARGEST_COMPACTED = 1 << 9 };

/* The released bundle with all its data at hand, and its small datasets in the compact form. */
typedef struct {
    Arena arena;
    Bundle *bundle;
    Bytes files[2];
} Sound;

static void make_sound(Sound *sound) {
    Arena *arena = &sound->arena;
    Error error;
    TextList small = {0};
    bool is_made = file_map(arena, RELEASED, &sound->files[0], &error) &&
                   bundle_parse(arena, RELEASED, sound->files[0], &sound->bundle, &error);
    for (size_t i = 0; is_made && i < sound->bundle->datasets.count; i++) {
        const Dataset *dataset = sound->bundle->datasets.items[i];
        is_made = bundle_get(sound->bundle, &(Array){0}, &error, "%s", dataset->path);
        if (dataset_size(dataset) < LARGEST_COMPACTED) list_push(arena, &small, dataset->path);
    }
    if (!is_made || !bundle_compact(arena, sound->bundle, small, &sound->files[1], &error))
        __builtin_trap();
}

static Dataset *dataset_at(const Bundle *bundle, size_t choice) {
    return bundle->datasets.items[choice % bundle->datasets.count];
}

/* Checksums and signatures stop random bytes early, so these change a sound file in a few places.
 */
static void read_changed(Bytes original, size_t choice, Cursor *edits) {
    SCRATCH(scratch);
    uint8_t *changed = arena_copy(&scratch, original.data, original.size, 1);
    while (cursor_left(edits) >= 4) {
        size_t place = cursor_unsigned(edits, 3) % original.size;
        changed[place] = cursor_u8(edits);
    }
    Bundle *bundle;
    Error error;
    if (!bundle_parse(&scratch, "fuzzed.h5", (Bytes){changed, original.size}, &bundle, &error) ||
        bundle->datasets.count == 0)
        return;
    const Dataset *dataset = dataset_at(bundle, choice);
    if (bundle_get_shape(bundle, &(Array){0}, &error, "%s", dataset->path) &&
        dataset_size(dataset) < 1 << 24)
        bundle_check(bundle, dataset->path, &error);
}

/* Any bytes, by any recipe that fits. */
static void decode(const Bundle *bundle, const Dataset *dataset, Cursor *input) {
    SCRATCH(scratch);
    Recipe recipe = {.links = &(Links){&scratch}};
    recipe.method = cursor_u8(input) % METHOD_COUNT;
    recipe.dropped_bits = cursor_u8(input) % 32;
    recipe.step = cursor_u8(input) % 2 ? cursor_f32(input) : 0;
    size_t first = cursor_unsigned(input, 2), count = bundle->datasets.count;
    recipe.guides[1] = dataset_at(bundle, cursor_unsigned(input, 2));
    if (dataset_piece_size(dataset) > LARGEST_DECODED) return;
    for (size_t tried = 0; tried < count; tried++) {
        recipe.guides[0] = first ? dataset_at(bundle, first + tried) : NULL;
        if (!recipe_fits(bundle, dataset, &recipe)) continue;
        size_t size = cursor_left(input);
        Coder coder = coder_reading(&scratch, (Bytes){cursor_take(input, size, 1), size});
        code_piece(&coder, bundle, dataset, &recipe,
                   arena_alloc(&scratch, dataset_piece_size(dataset), 1));
        return;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Sound sound;
    if (!sound.bundle) make_sound(&sound);
    Cursor input = cursor_little_endian((Bytes){data, size});
    size_t reader = cursor_u8(&input) % 8, choice = cursor_unsigned(&input, 2);
    if (reader < COUNT_OF(sound.files))
        read_changed(sound.files[reader], choice, &input);
    else
        decode(sound.bundle, dataset_at(sound.bundle, choice), &input);
    return 0;
}
