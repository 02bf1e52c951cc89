/* Opens a bundle without the HDF5 library, for the browser. It reads only as much of HDF5's file
 * format (the specification's version 3.0) as bundle_write.c uses: superblock 2, object headers of
 * version 2, links in a header or in a fractal heap, and data that is contiguous, or in chunks of
 * whole rows under a B-tree of version 1.
 *
 * HDF5's own checksums are passed over: a dataset's covers its path, type, shape and bytes. */
#include <libdeflate.h>
#include <string.h>

#include "common/count.h"
#include "common/cursor.h"
#include "formats/bundle/dataset.h"

enum { SPACE = 1, LINK_INFO = 2, TYPE = 3, LINK = 6, LAYOUT = 8, FILTERS = 11, ATTRIBUTE = 12 };
enum { CONTINUATION = 16, MOST_HEADER_BLOCKS = 256, DEEPEST_TREE = 8, CHECKSUM_SIZE = 4 };
enum { LAYOUT_CONTIGUOUS = 1, LAYOUT_CHUNKED = 2, FILTER_DEFLATE = 1, FILTER_SHUFFLE = 2 };

static const uint64_t NOWHERE = UINT64_MAX;

static Cursor cursor_at(const Bundle *bundle, uint64_t address) {
    Cursor cursor = cursor_little_endian(bundle->bytes);
    return *cursor_seek(&cursor, address);
}

/* The next bytes, as a cursor of their own. */
static Cursor take_part(Cursor *cursor, uint64_t size) {
    const uint8_t *data = cursor_take(cursor, size, 1);
    return cursor_little_endian(data ? (Bytes){data, size} : (Bytes){(const uint8_t *)""});
}

static Cursor *skip(Cursor *cursor, uint64_t size) {
    cursor_take(cursor, size, 1);
    return cursor;
}

/* ---- Object headers ---- */

typedef struct {
    int kind;
    Cursor body;
} Message;

typedef LIST(Message) Header;

/* Empty if there is none. */
static Header read_header(Arena *arena, const Bundle *bundle, uint64_t address) {
    Header header = {0};
    Cursor start = cursor_at(bundle, address);
    if (start.overrun || !cursor_accept(&start, "OHDR\2")) return header;
    int flags = cursor_u8(&start);
    skip(&start, (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0)); /* times, and limits */
    Cursor blocks[MOST_HEADER_BLOCKS] = {
        take_part(&start, cursor_unsigned(&start, 1 << (flags & 3)))};
    for (Cursor *block = blocks, *end = blocks + 1; block < end; block++)
        while (cursor_holds(block, 4, 1)) {
            Message message = {cursor_u8(block)};
            size_t size = cursor_unsigned(block, 2);
            message.body = take_part(skip(block, flags & 4 ? 3 : 1), size);
            list_push(arena, &header, message);
            if (message.kind != CONTINUATION || end == blocks + MOST_HEADER_BLOCKS) continue;
            Cursor next = cursor_at(bundle, cursor_unsigned(&message.body, 8));
            uint64_t length = cursor_unsigned(&message.body, 8);
            if (cursor_accept(&next, "OCHK") && length < UINT16_MAX * 4)
                *end++ = take_part(&next, length - 4 - CHECKSUM_SIZE);
        }
    return header;
}

/* Its body is empty if there is none. */
static Cursor find_message(Header header, int kind) {
    for (size_t i = 0; i < header.count; i++)
        if (header.items[i].kind == kind) return header.items[i].body;
    return cursor_little_endian((Bytes){(const uint8_t *)""});
}

static Bytes find_attribute(Header header, const char *name) {
    for (size_t i = 0; i < header.count; i++) {
        Cursor body = header.items[i].body;
        if (header.items[i].kind != ATTRIBUTE || cursor_u8(&body) != 3) continue;
        size_t name_size = cursor_unsigned(skip(&body, 1), 2);
        size_t type_size = cursor_unsigned(&body, 2), space_size = cursor_unsigned(&body, 2);
        if (name_size != strlen(name) + 1 || !cursor_accept(skip(&body, 1), name)) continue;
        skip(&body, 1 + type_size + space_size);
        return take_part(&body, cursor_left(&body)).bytes;
    }
    return (Bytes){(const uint8_t *)""};
}

static const char *text_attribute(Arena *arena, Header header, const char *name) {
    Bytes bytes = find_attribute(header, name);
    return text_copy(arena, (const char *)bytes.data, bytes.size);
}

/* ---- Groups ---- */

/* Steps over a link, and gives its target if it has this name. */
static uint64_t follow_link(Cursor *link, const char *name) {
    link->overrun |= cursor_u8(link) != 1;
    int flags = cursor_u8(link);
    link->overrun |= flags & 8; /* it is no hard link */
    skip(link, (flags & 4 ? 8 : 0) + (flags & 16 ? 1 : 0));
    Cursor own = take_part(link, cursor_unsigned(link, 1 << (flags & 3)));
    uint64_t target = cursor_unsigned(link, 8);
    return !link->overrun && cursor_accept(&own, name) && !cursor_left(&own) ? target : NOWHERE;
}

/* No link was ever removed, so those of a block lie one after another, and its index is not needed.
 */
static uint64_t search_block(Cursor block, size_t heading_size, const char *name) {
    uint64_t target = NOWHERE;
    if (!cursor_accept(&block, "FHDB")) return target;
    cursor_seek(&block, heading_size);
    while (target == NOWHERE && !block.overrun) target = follow_link(&block, name);
    return target;
}

static uint64_t search_heap(const Bundle *bundle, uint64_t address, const char *name) {
    enum { FLAGS_AT = 9, WIDTH_AT = 110, MOST_ROWS = 9 /* whose blocks hold links themselves */ };
    Cursor start = cursor_at(bundle, address), heap = take_part(&start, WIDTH_AT + 32);
    if (!cursor_accept(&heap, "FRHP")) return NOWHERE;
    bool has_checksums = cursor_u8(cursor_seek(&heap, FLAGS_AT)) & 2;
    size_t width = cursor_unsigned(cursor_seek(&heap, WIDTH_AT), 2);
    uint64_t first_size = cursor_unsigned(&heap, 8);
    size_t heading_size = 13 + groups_of(cursor_unsigned(skip(&heap, 8), 2), 8);
    Cursor root = cursor_at(bundle, cursor_unsigned(skip(&heap, 2), 8));
    size_t rows = min_size(cursor_unsigned(&heap, 2), MOST_ROWS);
    size_t links_at = heading_size + (has_checksums ? CHECKSUM_SIZE : 0);
    if (rows == 0) return search_block(take_part(&root, first_size), links_at, name);

    uint64_t target = NOWHERE;
    skip(&root, heading_size);
    for (size_t i = 0; target == NOWHERE && i < rows * min_size(width, 16); i++) {
        Cursor block = cursor_at(bundle, cursor_unsigned(&root, 8));
        uint64_t size = first_size << (max_size(i / width, 1) - 1);
        target = search_block(take_part(&block, size), links_at, name);
    }
    return target;
}

static uint64_t find_member(const Bundle *bundle, Header group, const char *name) {
    for (size_t i = 0; i < group.count; i++) {
        Cursor link = group.items[i].body;
        uint64_t target = group.items[i].kind == LINK ? follow_link(&link, name) : NOWHERE;
        if (target != NOWHERE) return target;
    }
    Cursor info = find_message(group, LINK_INFO);
    skip(&info, cursor_u8(skip(&info, 1)) & 1 ? 8 : 0);
    return search_heap(bundle, cursor_unsigned(&info, 8), name);
}

static Header find_object(Arena *arena, const Bundle *bundle, const char *path) {
    enum { ROOT_AT = 36 };
    Cursor root = cursor_at(bundle, ROOT_AT);
    Header header = read_header(arena, bundle, cursor_unsigned(&root, 8));
    TextList names = text_split(arena, path, "/");
    for (size_t i = 0; i < names.count; i++)
        header = read_header(arena, bundle, find_member(bundle, header, names.items[i]));
    return header;
}

/* ---- Chunks ---- */

typedef struct {
    uint64_t tree;
    size_t rows; /* of each chunk */
    bool is_shuffled;
} Chunks;

/* Where the chunk that starts at this row lies; empty if nowhere. */
static Bytes find_chunk(const Bundle *bundle, const Dataset *dataset, uint64_t row) {
    size_t rank = schema_shape(dataset->row).rank;
    uint64_t address = ((const Chunks *)dataset->place)->tree, size = 0;
    for (int depth = 0; depth < DEEPEST_TREE; depth++) {
        Cursor node = cursor_at(bundle, address);
        if (!cursor_accept(&node, "TREE\1")) break;
        int level = cursor_u8(&node);
        size_t count = cursor_unsigned(&node, 2);
        skip(&node, 16); /* its siblings */
        for (size_t i = 0; i < count; i++) {
            uint64_t own_size = cursor_u32(&node), first = cursor_unsigned(skip(&node, 4), 8);
            uint64_t child = cursor_unsigned(skip(&node, 8 * rank), 8);
            if (first <= row) address = child, size = own_size;
        }
        Cursor chunk = cursor_at(bundle, address);
        if (level == 0) return take_part(&chunk, size).bytes;
    }
    return (Bytes){(const uint8_t *)""};
}

static bool inflate_whole(Bytes packed, uint8_t *plain, size_t size) {
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    size_t got = 0;
    bool is_done = inflater && libdeflate_zlib_decompress(inflater, packed.data, packed.size, plain,
                                                          size, &got) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    return is_done && got == size;
}

static bool unpack(Bundle *bundle, const Dataset *dataset, size_t piece, void *target) {
    SCRATCH(scratch);
    const Chunks *chunks = dataset->place;
    size_t row_size = dataset_row_size(dataset), chunk_size = chunks->rows * row_size;
    size_t planes = chunks->is_shuffled ? dataset->array.item_size : 1;
    size_t first = dataset->has_frames ? piece : 0;
    size_t end = dataset->has_frames ? piece + 1 : dataset->array.rows;
    uint8_t *plain = arena_alloc(&scratch, chunk_size, 1);
    for (size_t row = first; row < end; row += chunks->rows) {
        if (!inflate_whole(find_chunk(bundle, dataset, row), plain, chunk_size)) return false;
        uint8_t *out = (uint8_t *)target + (row - first) * row_size;
        size_t count = min_size(chunks->rows, end - row) * row_size / planes;
        for (size_t plane = 0; plane < planes; plane++)
            for (size_t i = 0, from = plane * (chunk_size / planes); i < count; i++)
                out[i * planes + plane] = plain[from + i];
    }
    return true;
}

/* ---- Datasets. Each of these returns what is wrong with one, or NULL. ---- */

static const char foreign[] = "is not stored as Sulcus stores it (sulcus-bake pack mends that)";

static const char *read_chunking(Bundle *bundle, Dataset *dataset, Cursor layout, Cursor filters) {
    Chunks *chunks = arena_new(bundle->arena, Chunks);
    dataset->place = chunks;
    int rank = cursor_u8(&layout) - 1;
    chunks->tree = cursor_unsigned(&layout, 8);
    chunks->rows = cursor_u32(&layout);
    bool is_usual = rank == schema_shape(dataset->row).rank && chunks->rows > 0 &&
                    chunks->rows <= (dataset->has_frames ? 1 : dataset->array.rows);
    for (int axis = 1; is_usual && axis < rank; axis++)
        is_usual = cursor_u32(&layout) == dataset->array.shape.size[axis];
    is_usual &= cursor_u8(&filters) == 2;
    chunks->is_shuffled = cursor_u8(&filters) == 2;
    if (chunks->is_shuffled) {
        is_usual &= cursor_unsigned(&filters, 2) == FILTER_SHUFFLE;
        skip(&filters, 8); /* its flags and its one parameter */
    }
    return is_usual && cursor_unsigned(&filters, 2) == FILTER_DEFLATE ? NULL : foreign;
}

static const char *read_layout(Bundle *bundle, Dataset *dataset, Header header) {
    Cursor layout = find_message(header, LAYOUT);
    int kind = cursor_u8(&layout) == 3 ? cursor_u8(&layout) : -1;
    if (kind == LAYOUT_CHUNKED)
        return read_chunking(bundle, dataset, layout, find_message(header, FILTERS));
    if (kind != LAYOUT_CONTIGUOUS) return foreign;
    if (dataset_piece_size(dataset) == 0) return NULL;
    uint64_t address = cursor_unsigned(&layout, 8);
    Cursor data = cursor_at(bundle, address);
    dataset->mapped = cursor_take(&data, dataset_piece_count(dataset), dataset_piece_size(dataset));
    if (data.overrun) return "lies beyond the end of the file";
    return address % type_size(dataset->row->type) ? foreign : NULL;
}

static const char *describe(Bundle *bundle, Dataset *dataset) {
    SCRATCH(scratch);
    Header header = find_object(&scratch, bundle, dataset->path);
    Cursor space = find_message(header, SPACE), type = find_message(header, TYPE);
    int rank = schema_shape(dataset->row).rank;
    if (cursor_u8(&space) != 2 || cursor_u8(&space) != rank) return foreign;
    uint64_t sizes[BUNDLE_MAX_RANK] = {0};
    skip(&space, 2);
    for (int axis = 0; axis < rank; axis++) sizes[axis] = cursor_unsigned(&space, 8);
    dataset->unit = text_attribute(bundle->arena, header, "unit");
    dataset->meaning = text_attribute(bundle->arena, header, "meaning");
    Bytes sums = find_attribute(header, "xxh3");
    size_t count = sums.size / sizeof(uint64_t);
    const char *fault = stored_set_shape(dataset, sizes, cursor_u32(skip(&type, 4)), count);
    if (!fault)
        fault = stored_set_checksums(dataset, arena_copy(bundle->arena, sums.data, sums.size, 1),
                                     count);
    return fault ? fault : read_layout(bundle, dataset, header);
}

/* ---- Opening ---- */

bool bundle_parse(Arena *arena, const char *path, Bytes bytes, Bundle **opened, Error *error) {
    enum { END_AT = 28 };
    static const Store store = {describe, unpack};
    Bundle *bundle = *opened = bundle_create(arena);
    bundle->path = text_format(arena, "%s", path);
    bundle->bytes = bytes;
    if (compact_has_signature(bytes)) return compact_open(bundle, error);
    bundle->store = &store;
    if (!stored_check_signature(bundle, error)) return false;

    SCRATCH(scratch);
    Cursor start = cursor_at(bundle, 0);
    bool is_usual = cursor_accept(&start, HDF5_SIGNATURE "\2\10\10");
    if (is_usual && (cursor_unsigned(cursor_seek(&start, END_AT), 8) > bytes.size || start.overrun))
        return bundle_fail(bundle, error, "it is cut short");
    Header root = find_object(&scratch, bundle, "/");
    if (!is_usual || !text_equal(text_attribute(&scratch, root, "format"), BUNDLE_FORMAT_NAME))
        return fail(error,
                    "%s: is HDF5, but not as Sulcus writes it; if it is a bundle, open what "
                    "'sulcus-bake pack' makes of it",
                    path);
    Cursor version = cursor_little_endian(find_attribute(root, "format_version"));
    return stored_check_version(bundle, cursor_u32(&version), error) &&
           stored_read_contents(bundle, error);
}
