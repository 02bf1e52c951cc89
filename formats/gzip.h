/* Files that may be gzipped. The content decides, never the name. */
#pragma once

#include "common/file.h"

/* The file's bytes, expanded if it is gzipped (up to LIMIT_EXPANDED_BYTES), else mapped. They last
 * until the arena is freed. */
bool gzip_load(Arena *arena, const char *path, Bytes *bytes, Error *error);

/* For a file too large to hold: reads in constant memory, fastest going forwards. */
typedef struct GzipStream GzipStream;

bool gzip_open(Arena *arena, const char *path, GzipStream **stream, Error *error);

/* No more than this can be read: the size of a plain file, and a bound for a gzipped one. */
uint64_t gzip_size_bound(const GzipStream *stream);

/* Reads `size` bytes from `offset` of the expanded content, or fewer where that ends. */
bool gzip_read(GzipStream *stream, uint64_t offset, void *data, size_t size, size_t *size_read,
               Error *error);

/* Reads on to the end, which is where gzip keeps its checksum. */
bool gzip_verify_rest(GzipStream *stream, Error *error);
