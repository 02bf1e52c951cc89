/* Reading a dataset that is stored in chunks, as a packed bundle's are. HDF5 finds each chunk, but
 * the filters are undone here: HDF5 1.10 does not check that they give a whole chunk, and reads
 * beyond its buffer if not. The index of chunks has no checksum, so one flipped bit can cause that.
 */
#include <libdeflate.h>
#include <string.h>

#include "common/count.h"
#include "formats/bundle/bundle_hdf5.h"

#if H5_VERSION_GE(2, 0, 0) /* which gave the name to a function with one more argument */
#undef H5Dread_chunk
#define H5Dread_chunk H5Dread_chunk1
#endif

enum { FLETCHER_BYTES = 4 };

/* Of items, with a size of 1 on the axes that the dataset does not have. */
typedef struct {
    hsize_t start[BUNDLE_MAX_RANK], size[BUNDLE_MAX_RANK];
} Block;

typedef struct {
    hid_t handle, properties;
    int rank, filter_count;
    size_t item_size, chunk_bytes, file_bytes;
    struct libdeflate_decompressor *inflater;

    /* As large as the file: of a chunk without filters HDF5 tells the size that it should have, but
     * reads as much as the index says. */
    uint8_t *unfiltered;
} ChunkReader;

static size_t block_count(const Block *block) {
    size_t count = 1;
    for (int axis = 0; axis < BUNDLE_MAX_RANK; axis++) count *= block->size[axis];
    return count;
}

/* ---- Filters ---- */

static bool inflate_chunk(Arena *arena, const ChunkReader *reader, Bytes *chunk) {
    size_t room = reader->chunk_bytes + FLETCHER_BYTES;
    Bytes packed = *chunk;
    uint8_t *plain = arena_alloc(arena, room, 1);
    chunk->data = plain;
    return libdeflate_zlib_decompress(reader->inflater, packed.data, packed.size, plain, room,
                                      &chunk->size) == LIBDEFLATE_SUCCESS;
}

/* All the items' first bytes come first, then their second ones. What is left over stays. */
static void unshuffle(Arena *arena, size_t item_size, Bytes *chunk) {
    uint8_t *plain = arena_copy(arena, chunk->data, chunk->size, 1);
    const uint8_t *shuffled = chunk->data;
    size_t count = chunk->size / item_size;
    for (size_t byte = 0; byte < item_size; byte++)
        for (size_t i = 0; i < count; i++) plain[i * item_size + byte] = *shuffled++;
    chunk->data = plain;
}

static bool undo_filter(Arena *arena, const ChunkReader *reader, int place, Bytes *chunk) {
    switch (hdf5_filter(reader->properties, place)) {
    case H5Z_FILTER_DEFLATE: return inflate_chunk(arena, reader, chunk);
    case H5Z_FILTER_SHUFFLE: unshuffle(arena, reader->item_size, chunk); return true;
    case H5Z_FILTER_FLETCHER32: /* the dataset's own checksum does its work */
        chunk->size -= min_size(chunk->size, FLETCHER_BYTES);
        return true;
    default: return false;
    }
}

/* NULL if it is absent or damaged. */
static const uint8_t *read_chunk(Arena *arena, const ChunkReader *reader, const hsize_t *start) {
    hsize_t size = 0;
    if (H5Dget_chunk_storage_size(reader->handle, start, &size) < 0 || size > reader->file_bytes)
        return NULL;
    uint8_t *stored = reader->filter_count ? arena_alloc(arena, size, 1) : reader->unfiltered;
    uint32_t skipped;
    if (H5Dread_chunk(reader->handle, H5P_DEFAULT, start, &skipped, stored) < 0) return NULL;
    Bytes chunk = {stored, size};
    for (int place = reader->filter_count - 1; place >= 0; place--)
        if (!(skipped >> place & 1) && !undo_filter(arena, reader, place, &chunk)) return NULL;
    return chunk.size == reader->chunk_bytes ? chunk.data : NULL;
}

/* ---- Putting chunks in their places ---- */

static bool are_alike_after(int axis, const Block *a, const Block *b) {
    while (++axis < BUNDLE_MAX_RANK)
        if (a->start[axis] != b->start[axis] || a->size[axis] != b->size[axis]) return false;
    return true;
}

/* Copies what the two blocks share along this axis and the faster ones. */
static void copy_shared(const ChunkReader *reader, int axis, const Block *from,
                        const uint8_t *source, const Block *to, uint8_t *target) {
    size_t source_step = reader->item_size, target_step = reader->item_size;
    for (int faster = axis + 1; faster < reader->rank; faster++) {
        source_step *= from->size[faster];
        target_step *= to->size[faster];
    }
    size_t first = from->start[axis] > to->start[axis] ? from->start[axis] : to->start[axis];
    size_t end = min_size(from->start[axis] + from->size[axis], to->start[axis] + to->size[axis]);
    source += (first - from->start[axis]) * source_step;
    target += (first - to->start[axis]) * target_step;
    if (are_alike_after(axis, from, to)) {
        memcpy(target, source, (end - first) * source_step);
        return;
    }
    for (size_t i = 0; i < end - first; i++)
        copy_shared(reader, axis + 1, from, source + i * source_step, to, target + i * target_step);
}

/* Reads each chunk that meets `wanted` along this axis and the faster ones. */
static bool read_chunks(const ChunkReader *reader, int axis, Block chunk, const Block *wanted,
                        uint8_t *target) {
    if (axis == reader->rank) {
        SCRATCH(scratch);
        const uint8_t *source = read_chunk(&scratch, reader, chunk.start);
        if (source) copy_shared(reader, 0, &chunk, source, wanted, target);
        return source;
    }
    hsize_t first = wanted->start[axis], end = first + wanted->size[axis], step = chunk.size[axis];
    for (chunk.start[axis] = first - first % step; chunk.start[axis] < end;
         chunk.start[axis] += step)
        if (!read_chunks(reader, axis + 1, chunk, wanted, target)) return false;
    return true;
}

bool chunks_read_piece(const Bundle *bundle, const Dataset *dataset, hid_t handle, size_t piece,
                       void *target) {
    HANDLE(properties) = H5Dget_create_plist(handle);
    int rank = schema_shape(dataset->row).rank;
    Block chunk = {.size = {1, 1, 1, 1}}, wanted = chunk;
    if (!rank || H5Pget_chunk(properties, rank, chunk.size) != rank || !block_count(&chunk))
        return false;
    for (int axis = 0; axis < rank; axis++) wanted.size[axis] = dataset->array.shape.size[axis];
    if (dataset->has_frames) wanted.start[0] = piece, wanted.size[0] = 1;

    SCRATCH(scratch);
    ChunkReader reader = {handle, properties, rank, H5Pget_nfilters(properties)};
    reader.item_size = dataset->array.item_size;
    reader.chunk_bytes = block_count(&chunk) * reader.item_size;
    reader.file_bytes = bundle->bytes.size;
    if (!reader.filter_count) reader.unfiltered = arena_alloc(&scratch, reader.file_bytes, 1);
    reader.inflater = libdeflate_alloc_decompressor();
    bool is_read = reader.inflater && read_chunks(&reader, 0, chunk, &wanted, target);
    libdeflate_free_decompressor(reader.inflater);
    return is_read;
}
