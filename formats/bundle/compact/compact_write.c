/* Writes a compact bundle; compact_read.c has the layout. A dataset is coded in each way that could
 * suit it, and the smallest is kept, so a new row of the schema needs nothing here. */
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

#include "formats/bundle/compact/codec.h"
#include "formats/bundle/maps.h"

/* What only shades or shapes the picture is rounded, to far less than a pixel or a grey level. What
 * is read out stays exact: the outer surface, tracts, and the values of maps and images. */
static const struct {
    const char *pattern;
    Recipe rounding;
} roundings[] = {
    {"*/normals", {.step = 0x1p-8f}},
    {"*/ambient_visibility", {.step = 0x1p-7f}},
    {"*/border_mm", {.step = 0x1p-5f}},
    {"/cortex/*/curvature", {.step = 0x1p-6f}},
    {"/cortex/*/white/positions", {.step = 0x1p-5f}},
    {"/cortex/*/inflated/placed_positions", {.step = 0x1p-5f}},
    {"/atlases/*/parts/positions", {.step = 0x1p-6f}},
    {"/solids/*/positions", {.step = 0x1p-11f}},
    {"/cortex/*/detail/*/clusters", {.step = 0x1p-11f}}, /* which is within their margins */
    {"/maps/*/on_cortex/*/values", {.dropped_bits = 13}},
};

/* Datasets that follow from others. The guides are named from the dataset's group. */
static const struct {
    const char *pattern;
    Method method;
    const char *guides[MOST_GUIDES];
} derivations[] = {
    {"*/bricks", METHOD_BRICKS, {"values"}},
    {"*/tree/voxel", METHOD_RANKS, {"../values"}},
    {"*/tree/level", METHOD_GATHERED, {"../values", "voxel"}},
};

typedef struct {
    Dataset dataset;     /* first; once it is coded, its data is as reading will give it */
    size_t vertex_count; /* if it is a list of triangles */
    Recipe recipe;
    Bytes *pieces;
    uint64_t *checksums;
    Links links; /* if it guides others */
} Entry;

typedef struct {
    Arena *arena;
    Bundle *bundle;
    Entry *entries;
    size_t count;
    float size_share; /* of a human brain's, by which steps in millimetres are made finer */
} Writer;

/* ---- Choosing ---- */

static bool are_whole(const float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] != floorf(values[i])) return false;
    return true;
}

/* A drawn map keeps 12 of its 16 bits, unless its threshold is so low that this might show. */
static Recipe rounding_of_drawn(Bundle *bundle, const Dataset *dataset) {
    enum { STEP = 16, LEAST_STEPS = 256 * STEP };
    size_t map;
    MapInfo info;
    double unit;
    Error ignored;
    if (sscanf(dataset->path, "/maps/%zu/", &map) != 1 ||
        !maps_get_info(bundle, map, &info, &ignored) ||
        !bundle_get_number(bundle, &unit, &ignored, "/maps/%zu/drawn/unit", map))
        return (Recipe){0};
    Cutoffs cutoffs = map_info_cutoffs(&info);
    bool is_clear = min_float(cutoffs.positive, cutoffs.negative) >= LEAST_STEPS * unit;
    return (Recipe){.step = is_clear && info.kind != MAP_LABELS ? STEP : 0};
}

/* A power of two, so that rounded values are exact multiples of their step. */
static bool find_size_share(Writer *writer, Error *error) {
    const float least_human_mm = 120;
    Box box = box_empty();
    for (size_t i = 0; i < writer->count; i++) {
        const char *path = writer->entries[i].dataset.path;
        Array points;
        if (!text_matches("/cortex/*/hull/positions", path) &&
            !text_matches("/atlases/*/parts/positions", path))
            continue;
        if (!bundle_get(writer->bundle, &points, error, "%s", path)) return false;
        if (points.rows) box = box_union(box, box_of_points(points.data, points.rows));
    }
    writer->size_share = 1;
    while (writer->size_share > 1 / 64.0f && box_size(box).y < writer->size_share * least_human_mm)
        writer->size_share /= 2;
    return true;
}

/* Whole numbers may name regions, and stay as they are. */
static Recipe rounding_for(Bundle *bundle, const Dataset *dataset, const float *data) {
    if (text_matches("/maps/*/drawn/values", dataset->path))
        return rounding_of_drawn(bundle, dataset);
    size_t count = dataset_piece_size(dataset) / sizeof *data;
    if (dataset->row->type != TYPE_F32 || dataset->has_frames || are_whole(data, count))
        return (Recipe){0};
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(data[i]) < 1e4f)) return (Recipe){0};
    for (size_t i = 0; i < COUNT_OF(roundings); i++)
        if (text_matches(roundings[i].pattern, dataset->path)) return roundings[i].rounding;
    return (Recipe){0};
}

/* The ways of coding one piece, of which the smallest is kept. */
typedef struct {
    Writer *writer;
    Entry *entry;
    size_t piece;
    const void *original;
    void *kept; /* as reading will give it */
} Trials;

static void try_method(Trials *trials, Method method, const Dataset *first, const Dataset *second) {
    SCRATCH(scratch);
    Entry *entry = trials->entry;
    Recipe recipe = {method, entry->recipe.dropped_bits, entry->recipe.step, {first, second}};
    if ((first && !first->array.data) || (second && !second->array.data) ||
        !recipe_fits(trials->writer->bundle, &entry->dataset, &recipe))
        return;
    if (first) recipe.links = &((Entry *)first)->links;
    size_t size = dataset_piece_size(&entry->dataset);
    void *data = arena_copy(&scratch, trials->original, size, 1);
    Coder coder = coder_writing(&scratch);
    code_piece(&coder, trials->writer->bundle, &entry->dataset, &recipe, data);
    Bytes coded = coder_finish(&coder), *best = &entry->pieces[trials->piece];
    if (best->data && best->size <= coded.size && method != METHOD_BRICKS) return;
    *best = (Bytes){arena_copy(trials->writer->arena, coded.data, coded.size, 1), coded.size};
    entry->recipe = recipe;
    memcpy(trials->kept, data, size);
}

/* Of the coded meshes with that many vertices, the one nearest by its path.
 * One that has a guide itself is passed over, so that little must be unpacked for a picture. */
static const Dataset *mesh_for(const Writer *writer, const Dataset *dataset, size_t vertex_count) {
    const Dataset *best = NULL;
    size_t longest = 0;
    for (const Entry *other = writer->entries; other < writer->entries + writer->count; other++) {
        if (!other->dataset.array.data || !vertex_count || other->vertex_count != vertex_count ||
            other->recipe.guides[0])
            continue;
        size_t shared = 0;
        while (dataset->path[shared] && dataset->path[shared] == other->dataset.path[shared])
            shared++;
        if (shared > longest) best = &other->dataset, longest = shared;
    }
    return best;
}

/* By its name from another dataset's group; NULL if there is none. */
static const Dataset *find_entry(const Writer *writer, const Dataset *dataset, const char *name) {
    SCRATCH(scratch);
    const char *group = path_folder(&scratch, dataset->path);
    for (; name && text_starts_with(name, "../"); name += 3) group = path_folder(&scratch, group);
    const char *path = name ? path_join(&scratch, group, name) : "";
    for (const Entry *other = writer->entries; other < writer->entries + writer->count; other++)
        if (text_equal(other->dataset.path, path)) return &other->dataset;
    return NULL;
}

/* It has the same faces as the surface, whose own order matters to nothing in a page. A picture
 * needs only this one, so this one is coded, and guides the rest. */
static const Dataset *finest_level_of(const Writer *writer, const Dataset *surface) {
    return text_matches("/cortex/?h/faces", surface->path)
               ? find_entry(writer, surface, "detail/0/faces")
               : NULL;
}

static bool holds_normals(const Dataset *dataset) {
    return text_ends_with(dataset->path, "/normals");
}

static void try_all(Trials *trials) {
    const Writer *writer = trials->writer;
    const Dataset *dataset = &trials->entry->dataset;
    if (trials->entry->vertex_count) {
        try_method(trials, METHOD_SAME, finest_level_of(writer, dataset), NULL);
        try_method(trials, METHOD_TRIANGLES, mesh_for(writer, dataset, trials->entry->vertex_count),
                   NULL);
        return;
    }
    try_method(trials, METHOD_SCAN, NULL, NULL);
    if (dataset->has_frames) return;
    if (dataset->row->type != TYPE_F32) try_method(trials, METHOD_LABELS, NULL, NULL);
    const Dataset *faces = mesh_for(writer, dataset, dataset->array.rows);
    try_method(trials, METHOD_VERTICES, faces, NULL);
    const char *positions[] = {"positions", "placed_positions", "pial/positions",
                               "white/positions"};
    for (size_t i = 0; holds_normals(dataset) && i < COUNT_OF(positions); i++)
        try_method(trials, METHOD_NORMALS, faces, find_entry(writer, dataset, positions[i]));
    for (size_t i = 0; i < COUNT_OF(derivations); i++)
        if (text_matches(derivations[i].pattern, dataset->path))
            try_method(trials, derivations[i].method,
                       find_entry(writer, dataset, derivations[i].guides[0]),
                       find_entry(writer, dataset, derivations[i].guides[1]));
}

/* Within a cluster or a part the order of triangles does not show. */
static bool reorder_groups(Arena *arena, Trials *trials, Error *error) {
    const Dataset *dataset = &trials->entry->dataset;
    const Dataset *groups = find_entry(trials->writer, dataset, "cluster_offsets");
    if (!groups) groups = find_entry(trials->writer, dataset, "face_offsets");
    if (!groups || !text_ends_with(dataset->path, "/faces")) return true;
    Array offsets;
    if (!bundle_get(trials->writer->bundle, &offsets, error, "%s", groups->path)) return false;
    Face *faces = arena_copy(arena, trials->original, dataset->array.rows, sizeof(Face));
    const uint32_t *starts = offsets.data;
    for (size_t i = 0; i + 1 < offsets.rows; i++)
        triangles_reorder(faces + starts[i], starts[i + 1] - starts[i]);
    trials->original = faces;
    return true;
}

static bool pack(Writer *writer, Entry *entry, Error *error) {
    Dataset *dataset = &entry->dataset, *source = dataset_find(writer->bundle, dataset->path);
    size_t count = dataset_piece_count(dataset);
    entry->pieces = arena_array(writer->arena, Bytes, count);
    entry->checksums = arena_array(writer->arena, uint64_t, count);
    for (size_t piece = 0; piece < count; piece++) {
        SCRATCH(scratch);
        Trials trials = {writer, entry, piece};
        if (!dataset_get_piece(writer->bundle, &scratch, source, piece, &trials.original, error) ||
            !reorder_groups(&scratch, &trials, error))
            return false;
        trials.kept = arena_alloc(dataset->has_frames ? &scratch : writer->arena,
                                  dataset_piece_size(dataset), 1);
        entry->recipe = rounding_for(writer->bundle, dataset, trials.original);
        if (text_equal(dataset->row->unit, "mm")) entry->recipe.step *= writer->size_share;
        try_all(&trials);
        entry->checksums[piece] = dataset_checksum(dataset, piece, trials.kept);
        if (!dataset->has_frames) dataset->array.data = trials.kept;
    }
    return true;
}

/* Each is coded after what may guide it. */
enum {
    TURN_MESHES,
    TURN_LEVELS,
    TURN_USUAL,
    TURN_DERIVED,
    TURN_COUNT = TURN_DERIVED + COUNT_OF(derivations)
};

static int turn_of(const Writer *writer, const Entry *entry) {
    const char *path = entry->dataset.path;
    if (entry->vertex_count) {
        bool is_coarser = strstr(path, "/detail/") && !strstr(path, "/detail/0/");
        bool is_part = strstr(path, "/flat/") || finest_level_of(writer, &entry->dataset);
        return is_coarser || is_part ? TURN_LEVELS : TURN_MESHES;
    }
    for (size_t i = 0; i < COUNT_OF(derivations); i++)
        if (text_matches(derivations[i].pattern, path)) return TURN_DERIVED + (int)i;
    return holds_normals(&entry->dataset) ? TURN_DERIVED : TURN_USUAL;
}

/* ---- The file ---- */

static void put_bytes(Arena *arena, ByteList *out, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) list_push(arena, out, ((const uint8_t *)data)[i]);
}

static void put_number(Arena *arena, ByteList *out, uint64_t number, size_t size) {
    put_bytes(arena, out, &number, size);
}

static void put_path(Arena *arena, ByteList *out, const char *path) {
    size_t length = strlen(path);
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
    put_number(arena, index, entry->recipe.dropped_bits, 1);
    put_bytes(arena, index, &entry->recipe.step, sizeof(float));
    for (int i = 0; i < MOST_GUIDES; i++)
        put_path(arena, index, entry->recipe.guides[i] ? entry->recipe.guides[i]->path : "");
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
        Entry *entry = &writer.entries[i];
        *entry = (Entry){*dataset, triangles_vertex_count(bundle, dataset), .links = {&scratch}};
        entry->dataset.unit = entry->dataset.meaning = "";
        entry->dataset.array.data = NULL;
    }
    if (!find_size_share(&writer, error)) return false;
    for (int turn = 0; turn < TURN_COUNT; turn++)
        for (Entry *entry = writer.entries; entry < writer.entries + writer.count; entry++)
            if (turn_of(&writer, entry) == turn && !pack(&writer, entry, error)) return false;
    *compact = assemble(arena, &writer);
    return true;
}
