/* Reads a compact bundle, the form in which a web page holds one. Little-endian throughout:
 *
 *     signature; u64 whole size; u64 size of the index; u64 its XXH3; the index; the pieces
 *
 * The index has, for each dataset in the order of their paths:
 *
 *     u8 length and path; u32 item size; 4 x u32 shape; u8 method; f32 step;
 *     u8 length and path of its mesh's faces; the same for its mesh's positions;
 *     u32 count of pieces; for each, u64 checksum and u32 size
 *
 * A dataset is unpacked when it is first got, and then checked like that of any bundle. */
#include <string.h>
#include <xxhash.h>

#include "common/cursor.h"
#include "formats/bundle/compact/codec.h"

typedef struct {
    Recipe recipe;
    const char *faces, *positions;
    Bytes *pieces;
} Packed;

static bool has_three_columns(const Dataset *dataset) {
    return schema_shape(dataset->row).rank == 2 && dataset->array.shape.size[1] == 3 &&
           !dataset->has_frames;
}

bool compact_holds_triangles(const Dataset *dataset) {
    return dataset->row->type == TYPE_U32 && dataset->row->rule == RULE_INDEX &&
           has_three_columns(dataset);
}

bool compact_holds_vectors(const Dataset *dataset) {
    return dataset->row->type == TYPE_F32 && has_three_columns(dataset);
}

const Dataset *compact_vertices_of(const Bundle *bundle, const Dataset *triangles) {
    SCRATCH(scratch);
    const SchemaRow *row = triangles->row;
    return dataset_find(bundle, schema_fill(&scratch, row->rows_of, row, triangles->path));
}

/* ---- Unpacking ---- */

/* One that this dataset is predicted from. Its method comes earlier, so none leads back here. */
static const Dataset *get_guide(Bundle *bundle, const char *path, Method own) {
    const Dataset *guide = dataset_find(bundle, path);
    bool is_got = guide && ((const Packed *)guide->place)->recipe.method < own &&
                  bundle_get(bundle, &(Array){0}, &(Error){0}, "%s", path);
    return is_got ? guide : NULL;
}

static bool find_mesh(Bundle *bundle, const Dataset *dataset, Recipe *recipe) {
    const Packed *packed = dataset->place;
    Mesh *mesh = &recipe->mesh;
    bool is_own = recipe->method == METHOD_TRIANGLES;
    const Dataset *faces = is_own ? dataset : get_guide(bundle, packed->faces, recipe->method);
    const Dataset *vertices =
        faces && compact_holds_triangles(faces) ? compact_vertices_of(bundle, faces) : NULL;
    if (!vertices) return false;
    *mesh = (Mesh){NULL, faces->array.data, vertices->array.rows, faces->array.rows};
    if (is_own) return true;
    if (dataset->has_frames || dataset->array.rows != mesh->vertex_count) return false;
    if (recipe->method == METHOD_VERTICES) return true;
    const Dataset *positions = get_guide(bundle, packed->positions, recipe->method);
    mesh->positions = positions ? positions->array.data : NULL;
    return positions && compact_holds_vectors(positions) &&
           positions->array.rows == mesh->vertex_count && has_three_columns(dataset) &&
           dataset->array.item_size <= sizeof(float) && dataset->row->type != TYPE_TEXT;
}

static bool unpack(Bundle *bundle, const Dataset *dataset, size_t piece, void *target) {
    const Packed *packed = dataset->place;
    Recipe recipe = packed->recipe;
    if (recipe.method >= METHOD_TRIANGLES && !find_mesh(bundle, dataset, &recipe)) return false;
    Coder coder = coder_reading(packed->pieces[piece]);
    code_piece(&coder, dataset, recipe, target);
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
    packed->recipe.method = cursor_u8(index);
    packed->recipe.step = cursor_f32(index);
    packed->faces = read_path(arena, index);
    packed->positions = read_path(arena, index);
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
    return !pieces->overrun && packed->recipe.method < METHOD_COUNT && packed->recipe.step >= 0 &&
           !stored_set_shape(dataset, sizes, item_size, count) &&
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
