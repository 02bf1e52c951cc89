/* Writes a compact bundle; compact_read.c has the layout. A dataset is coded in each way that could
 * suit it, and the smallest is kept, so a new row of the schema needs nothing here. */
#include <string.h>
#include <xxhash.h>

#include "formats/bundle/compact/codec.h"

/* What only shades or shapes the picture is rounded, to far less than a pixel or a grey level. What
 * is read out stays exact: the outer surface, tracts, and every value of a map or an image. */
static const struct {
    const char *pattern;
    float step;
} roundings[] = {
    {"*/normals", 0x1p-8f},
    {"*/ambient_visibility", 0x1p-8f},
    {"/cortex/*/border_mm", 0x1p-7f},
    {"/cortex/*/white/positions", 0x1p-8f},
    {"/cortex/*/inflated/placed_positions", 0x1p-8f},
    {"/atlases/*/parts/positions", 0x1p-7f},
};

typedef struct {
    Dataset dataset; /* whose data is as reading will give it */
    Recipe recipe;
    const char *faces, *positions;
    Bytes *pieces;
    uint64_t *checksums;
} Entry;

typedef struct {
    Arena *arena;
    Bundle *bundle;
    Entry *entries;
    size_t count;
} Writer;

/* ---- Choosing ---- */

static float step_for(const Dataset *dataset) {
    for (size_t i = 0; dataset->row->type == TYPE_F32 && i < COUNT_OF(roundings); i++)
        if (dataset->row->rule == RULE_FINITE && text_matches(roundings[i].pattern, dataset->path))
            return roundings[i].step;
    return 0;
}

/* Keeps it, if it is the smallest so far. */
static void try_recipe(Writer *writer, Entry *entry, size_t piece, void *data, Entry trial) {
    SCRATCH(scratch);
    Coder coder = coder_writing(&scratch);
    trial.recipe.step = step_for(&entry->dataset);
    code_piece(&coder, &entry->dataset, trial.recipe, data);
    Bytes coded = coder_finish(&coder), *kept = &entry->pieces[piece];
    if (kept->data && kept->size <= coded.size) return;
    *kept = (Bytes){arena_copy(writer->arena, coded.data, coded.size, 1), coded.size};
    entry->recipe = trial.recipe;
    entry->faces = trial.faces;
    entry->positions = trial.positions;
}

static size_t shared_length(const char *a, const char *b) {
    size_t length = 0;
    while (a[length] && a[length] == b[length]) length++;
    return length;
}

/* Of the meshes with a vertex for each row, the one nearest by its path, and then the finest. */
static const Entry *mesh_for(const Writer *writer, const Dataset *dataset) {
    const Entry *best = NULL;
    double best_score = 0;
    for (const Entry *other = writer->entries; other < writer->entries + writer->count; other++) {
        if (other->recipe.method != METHOD_TRIANGLES ||
            other->recipe.mesh.vertex_count != dataset->array.rows)
            continue;
        const char *path = other->dataset.path, *folder = path_name(path);
        size_t shared = shared_length(path, dataset->path);
        double score = (double)other->dataset.array.rows + (path + shared >= folder ? 1e10 : 0);
        if (score >= best_score) best = other, best_score = score;
    }
    return best;
}

static bool holds_normals(const Dataset *dataset) {
    return text_ends_with(dataset->path, "/normals") && dataset->array.shape.size[1] == 3;
}

static void try_on_mesh(Writer *writer, Entry *entry, void *data) {
    const Dataset *dataset = &entry->dataset;
    const Entry *faces = mesh_for(writer, dataset);
    if (!faces || dataset->row->type == TYPE_TEXT) return;
    Entry trial = {.recipe = {METHOD_VERTICES, .mesh = faces->recipe.mesh},
                   .faces = faces->dataset.path};
    try_recipe(writer, entry, 0, data, trial);
    trial.recipe.method = METHOD_NORMALS;
    for (size_t i = 0; holds_normals(dataset) && i < writer->count; i++) {
        const Dataset *guide = &writer->entries[i].dataset;
        if (!text_ends_with(guide->path, "positions") || !compact_holds_vectors(guide) ||
            guide->array.rows != dataset->array.rows)
            continue;
        trial.positions = guide->path;
        trial.recipe.mesh.positions = guide->array.data;
        try_recipe(writer, entry, 0, data, trial);
    }
}

static void choose(Writer *writer, Entry *entry, size_t piece, void *data) {
    const Dataset *dataset = &entry->dataset;
    if (compact_holds_triangles(dataset)) {
        size_t vertex_count = compact_vertices_of(writer->bundle, dataset)->array.rows;
        Mesh mesh = {NULL, data, vertex_count, dataset->array.rows};
        try_recipe(writer, entry, piece, data, (Entry){.recipe = {METHOD_TRIANGLES, .mesh = mesh}});
        return;
    }
    try_recipe(writer, entry, piece, data, (Entry){.recipe = {METHOD_SCAN}});
    if (dataset->has_frames) return;
    if (dataset->row->type != TYPE_F32)
        try_recipe(writer, entry, piece, data, (Entry){.recipe = {METHOD_LABELS}});
    try_on_mesh(writer, entry, data);
}

static bool pack(Writer *writer, Entry *entry, Error *error) {
    Dataset *dataset = &entry->dataset, *source = dataset_find(writer->bundle, dataset->path);
    size_t count = dataset_piece_count(dataset);
    entry->pieces = arena_array(writer->arena, Bytes, count);
    entry->checksums = arena_array(writer->arena, uint64_t, count);
    for (size_t piece = 0; piece < count; piece++) {
        SCRATCH(scratch);
        const void *original;
        if (!dataset_get_piece(writer->bundle, &scratch, source, piece, &original, error))
            return false;
        void *data = arena_copy(dataset->has_frames ? &scratch : writer->arena, original,
                                dataset_piece_size(dataset), 1);
        choose(writer, entry, piece, data);
        entry->checksums[piece] = dataset_checksum(dataset, piece, data);
        dataset->array.data = dataset->has_frames ? NULL : data;
    }
    return true;
}

/* Each is coded after what predicts it. */
enum { TURN_TRIANGLES, TURN_USUAL, TURN_NORMALS, TURN_COUNT };

static int turn_of(const Dataset *dataset) {
    if (compact_holds_triangles(dataset)) return TURN_TRIANGLES;
    return holds_normals(dataset) ? TURN_NORMALS : TURN_USUAL;
}

/* ---- The file ---- */

static void put_bytes(Arena *arena, ByteList *out, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) list_push(arena, out, ((const uint8_t *)data)[i]);
}

static void put_number(Arena *arena, ByteList *out, uint64_t number, size_t size) {
    put_bytes(arena, out, &number, size);
}

static void put_path(Arena *arena, ByteList *out, const char *path) {
    size_t length = path ? strlen(path) : 0;
    put_number(arena, out, length, 1);
    put_bytes(arena, out, path, length);
}

static void put_entry(Arena *arena, ByteList *index, ByteList *pieces, const Entry *entry) {
    const Dataset *dataset = &entry->dataset;
    put_path(arena, index, dataset->path);
    put_number(arena, index, dataset->array.item_size, 4);
    for (int axis = 0; axis < BUNDLE_MAX_RANK; axis++)
        put_number(arena, index, dataset->array.shape.size[axis], 4);
    put_number(arena, index, entry->recipe.method, 1);
    put_bytes(arena, index, &entry->recipe.step, sizeof(float));
    put_path(arena, index, entry->faces);
    put_path(arena, index, entry->positions);
    put_number(arena, index, dataset_piece_count(dataset), 4);
    for (size_t piece = 0; piece < dataset_piece_count(dataset); piece++) {
        put_number(arena, index, entry->checksums[piece], 8);
        put_number(arena, index, entry->pieces[piece].size, 4);
        put_bytes(arena, pieces, entry->pieces[piece].data, entry->pieces[piece].size);
    }
}

static Bytes assemble(Arena *arena, const Writer *writer) {
    ByteList index = {0}, pieces = {0}, whole = {0};
    for (size_t i = 0; i < writer->count; i++)
        put_entry(writer->arena, &index, &pieces, &writer->entries[i]);
    put_bytes(arena, &whole, COMPACT_SIGNATURE, strlen(COMPACT_SIGNATURE));
    put_number(arena, &whole, whole.count + 3 * sizeof(uint64_t) + index.count + pieces.count, 8);
    put_number(arena, &whole, index.count, 8);
    put_number(arena, &whole, XXH3_64bits(index.items, index.count), 8);
    put_bytes(arena, &whole, index.items, index.count);
    put_bytes(arena, &whole, pieces.items, pieces.count);
    return (Bytes){whole.items, whole.count};
}

bool bundle_compact(Arena *arena, Bundle *bundle, TextList paths, Bytes *compact, Error *error) {
    LOCKED(bundle);
    SCRATCH(scratch);
    Writer writer = {&scratch, bundle, arena_array(&scratch, Entry, paths.count), paths.count};
    for (size_t i = 0; i < paths.count; i++) {
        Dataset *dataset = dataset_find(bundle, paths.items[i]);
        if (!dataset_check_shape(bundle, dataset, error)) return false;
        if (dataset_piece_size(dataset) > LARGEST_PIECE)
            return fail(error, "%s: %s is over %d MB, too large for a page; bake it coarser",
                        bundle->path, dataset->path, LARGEST_PIECE >> 20);
        writer.entries[i].dataset = *dataset;
        writer.entries[i].dataset.unit = writer.entries[i].dataset.meaning = "";
    }
    for (int turn = 0; turn < TURN_COUNT; turn++)
        for (Entry *entry = writer.entries; entry < writer.entries + writer.count; entry++)
            if (turn_of(&entry->dataset) == turn && !pack(&writer, entry, error)) return false;
    *compact = assemble(arena, &writer);
    return true;
}
