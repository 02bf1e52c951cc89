/* PNG (ISO/IEC 15948) over libdeflate, which packs a whole picture in one call. Writing the file is
 * much of a figure's time, and libpng is slower: at its fastest level it took 51 ms against 41 for
 * a 1024x1024 picture of a brain, and its file was a tenth larger. */
#include "formats/png.h"

#include <libdeflate.h>
#include <math.h>
#include <string.h>

enum { FILTER_NONE = 0, FILTER_UP = 2 };
enum { COMPRESSION_LEVEL = 2 }; /* of 12 */
enum { LONGEST_CHUNK = 1 << 30, CHUNK_FRAME = 12, ROOM_FOR_SMALL_CHUNKS = 256 };

static const struct {
    uint8_t bit_depth, color_type, channels;
} layouts[] = {[PNG_RGB] = {8, 2, 3}, [PNG_RGBA] = {8, 6, 4}, [PNG_ONE_BIT] = {1, 0, 1}};

/* ---- Rows ---- */

static bool is_light(const uint8_t *rgba) {
    int luma = (54 * rgba[0] + 183 * rgba[1] + 19 * rgba[2]) / 256;
    return (255 - luma) * rgba[3] < 128 * 255;
}

static void pack_bits(const uint8_t *rgba, size_t width, uint8_t *row) {
    *row++ = FILTER_NONE;
    for (size_t x = 0; x < width; x++) row[x / 8] |= is_light(rgba + 4 * x) << (7 - x % 8);
}

static void pack_differences(const uint8_t *restrict rgba, const uint8_t *restrict above,
                             size_t width, bool has_alpha, uint8_t *restrict row) {
    *row++ = FILTER_UP;
    for (size_t i = 0; i < 4 * width; i += 4) {
        *row++ = rgba[i] - above[i];
        *row++ = rgba[i + 1] - above[i + 1];
        *row++ = rgba[i + 2] - above[i + 2];
        if (has_alpha) *row++ = rgba[i + 3] - above[i + 3];
    }
}

static Bytes filtered_rows(Arena *arena, PngPicture picture) {
    size_t width = picture.width, height = picture.height;
    size_t bits = width * layouts[picture.kind].channels * layouts[picture.kind].bit_depth;
    size_t row_size = 1 + (bits + 7) / 8;
    uint8_t *rows = arena_alloc(arena, height, row_size);
    const uint8_t *above = arena_alloc(arena, width, 4);
    for (size_t y = 0; y < height; y++) {
        const uint8_t *rgba = picture.rgba + 4 * width * y;
        if (picture.kind == PNG_ONE_BIT)
            pack_bits(rgba, width, rows + y * row_size);
        else
            pack_differences(rgba, above, width, picture.kind == PNG_RGBA, rows + y * row_size);
        above = rgba;
    }
    return (Bytes){rows, height * row_size};
}

/* Empty if there is no memory for the compressor. */
static Bytes compressed_rows(Arena *arena, PngPicture picture) {
    SCRATCH(scratch);
    Bytes rows = filtered_rows(&scratch, picture);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
    if (!compressor) return (Bytes){0};
    size_t room = libdeflate_zlib_compress_bound(compressor, rows.size);
    uint8_t *packed = arena_alloc(arena, room, 1);
    size_t size = libdeflate_zlib_compress(compressor, rows.data, rows.size, packed, room);
    libdeflate_free_compressor(compressor);
    return (Bytes){packed, size};
}

/* ---- Chunks. Each function returns the end of what it wrote. ---- */

static uint8_t *put_word(uint8_t *out, uint32_t word) {
    for (int shift = 24; shift >= 0; shift -= 8) *out++ = word >> shift;
    return out;
}

static uint8_t *put_chunk(uint8_t *out, const char type[4], const void *data, size_t size) {
    uint8_t *checked = put_word(out, size);
    out = mempcpy(mempcpy(checked, type, 4), data, size);
    return put_word(out, libdeflate_crc32(0, checked, out - checked));
}

static uint8_t *put_heading(uint8_t *out, PngPicture picture) {
    uint8_t header[13] = {[8] = layouts[picture.kind].bit_depth, layouts[picture.kind].color_type};
    put_word(put_word(header, picture.width), picture.height);
    out = put_chunk(mempcpy(out, "\x89PNG\r\n\x1a\n", 8), "IHDR", header, sizeof header);
    out = put_chunk(out, "sRGB", (uint8_t[]){0}, 1);
    if (picture.dots_per_inch <= 0) return out;
    uint32_t dots_per_meter = lround(picture.dots_per_inch / 0.0254);
    uint8_t resolution[9] = {[8] = 1};
    put_word(put_word(resolution, dots_per_meter), dots_per_meter);
    return put_chunk(out, "pHYs", resolution, sizeof resolution);
}

/* The data of an iTXt chunk: not compressed, and in no stated language. */
static Bytes keyed_text(Arena *arena, const char *key, const char *text) {
    enum { GAP = 5 };
    if (!text) return (Bytes){0};
    size_t key_size = strlen(key), size = strlen(text);
    uint8_t *data = arena_alloc(arena, key_size + GAP + size + 1, 1);
    memcpy(data, key, key_size + 1);
    memcpy(data + key_size + GAP, text, size + 1);
    return (Bytes){data, key_size + GAP + size};
}

Bytes png_encode(Arena *arena, PngPicture picture) {
    SCRATCH(scratch);
    Bytes rows = compressed_rows(&scratch, picture);
    if (!rows.size) return rows;
    Bytes texts[] = {keyed_text(&scratch, "Description", picture.description),
                     keyed_text(&scratch, "Comment", picture.comment)};
    size_t room = ROOM_FOR_SMALL_CHUNKS + texts[0].size + texts[1].size + rows.size +
                  rows.size / LONGEST_CHUNK * CHUNK_FRAME;
    uint8_t *file = arena_alloc(arena, room, 1);
    uint8_t *end = put_heading(file, picture);
    for (size_t n = 0; n < COUNT_OF(texts); n++)
        if (texts[n].size) end = put_chunk(end, "iTXt", texts[n].data, texts[n].size);
    for (size_t done = 0; done < rows.size; done += LONGEST_CHUNK) {
        size_t left = rows.size - done;
        end = put_chunk(end, "IDAT", rows.data + done, left < LONGEST_CHUNK ? left : LONGEST_CHUNK);
    }
    end = put_chunk(end, "IEND", "", 0);
    return (Bytes){file, (size_t)(end - file)};
}

bool png_save(const char *path, PngPicture picture, Error *error) {
    SCRATCH(scratch);
    Bytes file = png_encode(&scratch, picture);
    if (!file.size) return fail(error, "%s: out of memory; ask for a smaller picture", path);
    return file_write(path, file.data, file.size, error);
}
