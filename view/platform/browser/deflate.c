/* As much of libdeflate as the viewer calls, made of stb's coders: Debian has libdeflate only as a
 * native library, and a browser's own streams cannot be waited for. */
#include <libdeflate.h>
#include <limits.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

unsigned char *stbi_zlib_compress(unsigned char *data, int size, int *packed_size, int quality);

/* Neither has any state. */
struct libdeflate_compressor *libdeflate_alloc_compressor(int compression_level) {
    (void)compression_level;
    return malloc(1);
}

void libdeflate_free_compressor(struct libdeflate_compressor *compressor) {
    free(compressor);
}

struct libdeflate_decompressor *libdeflate_alloc_decompressor(void) {
    return malloc(1);
}

void libdeflate_free_decompressor(struct libdeflate_decompressor *decompressor) {
    free(decompressor);
}

/* stb's fixed codes take at most nine bits for a byte. */
size_t libdeflate_zlib_compress_bound(struct libdeflate_compressor *compressor, size_t in_nbytes) {
    (void)compressor;
    return in_nbytes + in_nbytes / 8 + 64;
}

size_t libdeflate_zlib_compress(struct libdeflate_compressor *compressor, const void *in,
                                size_t in_nbytes, void *out, size_t out_nbytes_avail) {
    enum { QUALITY = 5 };
    (void)compressor;
    int size = 0;
    unsigned char *packed = in_nbytes > INT_MAX / 2
                                ? NULL
                                : stbi_zlib_compress((void *)in, (int)in_nbytes, &size, QUALITY);
    if (!packed || (size_t)size > out_nbytes_avail) size = 0;
    if (size) memcpy(out, packed, size);
    free(packed);
    return size;
}

enum libdeflate_result libdeflate_zlib_decompress(struct libdeflate_decompressor *decompressor,
                                                  const void *in, size_t in_nbytes, void *out,
                                                  size_t out_nbytes_avail,
                                                  size_t *actual_out_nbytes_ret) {
    (void)decompressor;
    int size = stbi_zlib_decode_buffer(out, (int)out_nbytes_avail, in, (int)in_nbytes);
    *actual_out_nbytes_ret = size;
    return size < 0 ? LIBDEFLATE_BAD_DATA : LIBDEFLATE_SUCCESS;
}

uint32_t libdeflate_crc32(uint32_t crc, const void *buffer, size_t len) {
    const uint32_t polynomial = 0xEDB88320;
    crc = ~crc;
    for (const uint8_t *byte = buffer; byte < (const uint8_t *)buffer + len; byte++) {
        crc ^= *byte;
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? polynomial : 0);
    }
    return ~crc;
}
