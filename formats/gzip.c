#include "formats/gzip.h"

#include <libdeflate.h>
#include <zlib.h>

#include "common/cursor.h"
#include "formats/limits.h"

static bool starts_member(Cursor cursor) {
    return cursor_accept(&cursor, "\x1f\x8b\x08");
}

static bool fail_damaged(Error *error, const char *path) {
    return fail(error, "%s: its gzip data is cut short or damaged; copy it again", path);
}

static void free_decompressor(void *decompressor) {
    libdeflate_free_decompressor(decompressor);
}

/* The last four bytes give the size of a file of one member under 4 GB, and anything at all in
 * one that is cut short. So they are believed only as far as ordinary files shrink. */
static size_t first_capacity(Cursor packed) {
    enum { TRUSTED_BYTES = 128 << 20, TRUSTED_RATIO = 16 };
    size_t stated = cursor_u32(cursor_seek(&packed, packed.bytes.size - 4));
    size_t trusted = TRUSTED_BYTES + TRUSTED_RATIO * packed.bytes.size;
    if (stated > trusted || stated > DEFLATE_MAX_RATIO * packed.bytes.size)
        return 4 * packed.bytes.size;
    return stated;
}

/* bgzip and `cat` give several members, which are joined. Padding after the last is ignored. */
static bool expand(Arena *arena, const char *path, Cursor packed, Bytes *bytes, Error *error) {
    SCRATCH(scratch);
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor) return fail(error, "%s: out of memory; close other programs", path);
    arena_defer(&scratch, free_decompressor, decompressor);

    size_t size = 0, capacity = first_capacity(packed);
    uint8_t *data = arena_resize(arena, NULL, capacity, 1);
    while (starts_member(packed)) {
        size_t taken, added;
        enum libdeflate_result result = libdeflate_gzip_decompress_ex(
            decompressor, packed.bytes.data + packed.at, cursor_left(&packed), data + size,
            capacity - size, &taken, &added);
        if (result == LIBDEFLATE_SUCCESS) {
            cursor_take(&packed, taken, 1);
            size += added;
            continue;
        }
        if (result != LIBDEFLATE_INSUFFICIENT_SPACE ||
            capacity > DEFLATE_MAX_RATIO * packed.bytes.size)
            return fail_damaged(error, path);
        if (capacity >= LIMIT_EXPANDED_BYTES)
            return fail(error, "%s: expands to over %zu GB; gunzip it first", path,
                        LIMIT_EXPANDED_BYTES >> 30);
        capacity = 2 * (capacity + packed.bytes.size);
        if (capacity > LIMIT_EXPANDED_BYTES) capacity = LIMIT_EXPANDED_BYTES;
        data = arena_resize(arena, data, capacity, 1);
    }
    *bytes = (Bytes){data, size};
    return true;
}

bool gzip_load(Arena *arena, const char *path, Bytes *bytes, Error *error) {
    SCRATCH(scratch);
    Bytes file;
    if (!file_map(&scratch, path, &file, error)) return false;
    Cursor packed = cursor_little_endian(file);
    if (!starts_member(packed)) return file_map(arena, path, bytes, error);
    return expand(arena, path, packed, bytes, error);
}

struct GzipStream {
    const char *path;
    gzFile file;
    uint64_t size_bound;
    bool is_gzipped;
};

static void close_file(void *file) {
    gzclose(file);
}

bool gzip_open(Arena *arena, const char *path, GzipStream **stream, Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!file_map(&scratch, path, &bytes, error)) return false;
    gzFile file = gzopen(path, "rbe");
    if (!file) return fail(error, "%s: cannot be opened; check the path and its permissions", path);
    arena_defer(arena, close_file, file);
    bool is_gzipped = !gzdirect(file); /* also lets zlib seek in a plain file */
    *stream = arena_new(arena, GzipStream);
    **stream = (GzipStream){text_format(arena, "%s", path), file,
                            bytes.size * (is_gzipped ? DEFLATE_MAX_RATIO : 1), is_gzipped};
    return true;
}

uint64_t gzip_size_bound(const GzipStream *stream) {
    return stream->size_bound;
}

static bool is_sound(GzipStream *stream, Error *error) {
    int status;
    gzerror(stream->file, &status);
    return status == Z_OK || fail_damaged(error, stream->path);
}

bool gzip_read(GzipStream *stream, uint64_t offset, void *data, size_t size, size_t *size_read,
               Error *error) {
    *size_read = 0;
    if (offset >= stream->size_bound) return true;
    if (gzseek(stream->file, (z_off_t)offset, SEEK_SET) < 0)
        return fail_damaged(error, stream->path);
    *size_read = gzfread(data, 1, size, stream->file);
    return is_sound(stream, error);
}

bool gzip_verify_rest(GzipStream *stream, Error *error) {
    char rest[4096];
    while (stream->is_gzipped && gzread(stream->file, rest, sizeof rest) > 0) continue;
    return is_sound(stream, error);
}
