/* Reads a compact bundle, the form in which a web page holds one. Little-endian throughout:
 *
 *     signature; u64 whole size; u64 size of the index; u64 its XXH3; the index; the pieces
 *
 * The index has, for each dataset in the order of their paths:
 *
 *     u8 length and path; u32 item size; 4 x u32 shape; u8 method; u8 dropped bits; f32 step;
 *     for each of two guides, u8 length and path;
 *     u32 count of pieces; for each, u64 checksum and u32 size
 *
 * A dataset is unpacked when it is first got, and then checked like that of any bundle. */
#include <string.h>
#include <xxhash.h>

#include "common/cursor.h"
#include "formats/bundle/compact/codec.h"

typedef struct {
    Recipe recipe;
    const char *guides[MOST_GUIDES]; /* "" for none */
    Bytes *pieces;
    Links links; /* if it guides others */
} Packed;

/* ---- Unpacking ---- */

/* Guides that lead in a circle end at the limit. */
static bool get_guides(Bundle *bundle, const Packed *packed, Recipe *recipe) {
    enum { DEEPEST = 8 };
    bool are_got = ++bundle->guide_depth <= DEEPEST;
    for (int i = 0; are_got && i < MOST_GUIDES && packed->guides[i][0]; i++) {
        are_got = bundle_get(bundle, &(Array){0}, &(Error){0}, "%s", packed->guides[i]);
        recipe->guides[i] = dataset_find(bundle, packed->guides[i]);
    }
    bundle->guide_depth--;
    return are_got;
}

static bool unpack(Bundle *bundle, const Dataset *dataset, size_t piece, void *target) {
    const Packed *packed = dataset->place;
    Recipe recipe = packed->recipe;
    if (!get_guides(bundle, packed, &recipe) || !recipe_fits(bundle, dataset, &recipe))
        return false;
    if (recipe.guides[0]) recipe.links = &((Packed *)recipe.guides[0]->place)->links;
    SCRATCH(scratch);
    Coder coder = coder_reading(&scratch, packed->pieces[piece]);
    code_piece(&coder, bundle, dataset, &recipe, target);
    return true;
}

/* ---- The index ---- */

static const char *read_path(Arena *arena, Cursor *index) {
    return cursor_text(index, arena, cursor_u8(index));
}

static bool read_entry(Bundle *bundle, Cursor *index, Cursor *pieces) {
    Arena *arena = bundle->arena;
    Dataset *dataset = dataset_add(bundle, read_path(arena, index));
    size_t item_size = cursor_u32(index);
    uint64_t sizes[BUNDLE_MAX_RANK];
    for (int axis = 0; axis < BUNDLE_MAX_RANK; axis++) sizes[axis] = cursor_u32(index);
    Packed *packed = arena_new(arena, Packed);
    packed->links.arena = arena;
    packed->recipe.method = cursor_u8(index);
    packed->recipe.dropped_bits = cursor_u8(index);
    packed->recipe.step = cursor_f32(index);
    for (int i = 0; i < MOST_GUIDES; i++) packed->guides[i] = read_path(arena, index);
    size_t count = cursor_u32(index);
    if (!dataset->row || !cursor_holds(index, count, 12)) return false;

    uint64_t *checksums = arena_array(arena, uint64_t, count);
    packed->pieces = arena_array(arena, Bytes, count);
    for (size_t piece = 0; piece < count; piece++) {
        checksums[piece] = cursor_unsigned(index, 8);
        size_t size = cursor_u32(index);
        packed->pieces[piece] = (Bytes){cursor_take(pieces, size, 1), size};
    }
    dataset->place = packed;
    dataset->unit = dataset->meaning = "";
    dataset->is_stored = true;
    return !pieces->overrun && !stored_set_shape(dataset, sizes, item_size, count) &&
           !stored_set_checksums(dataset, checksums, count);
}

bool compact_has_signature(Bytes bytes) {
    Cursor cursor = cursor_little_endian(bytes);
    return cursor_accept(&cursor, COMPACT_SIGNATURE);
}

bool compact_open(Bundle *bundle, Error *error) {
    static const Store store = {.unpack = unpack};
    bundle->store = &store;
    Cursor whole = cursor_little_endian(bundle->bytes);
    cursor_accept(&whole, COMPACT_SIGNATURE);
    if (cursor_unsigned(&whole, 8) > bundle->bytes.size)
        return bundle_fail(bundle, error, "it is cut short");
    uint64_t size = cursor_unsigned(&whole, 8), checksum = cursor_unsigned(&whole, 8);
    Cursor index = cursor_little_endian((Bytes){cursor_take(&whole, size, 1), size});
    bool is_sound = !whole.overrun && XXH3_64bits(index.bytes.data, size) == checksum;
    while (is_sound && cursor_left(&index)) is_sound = read_entry(bundle, &index, &whole);
    return is_sound || bundle_fail(bundle, error, "its list of datasets is bad");
}
