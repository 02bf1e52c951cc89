/* Paths, and whole files in and out. */
#pragma once

#include <stdint.h>

#include "common/text.h"

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

/* No deflate stream expands more than this many times, so a small file cannot hold vast data. */
enum { DEFLATE_MAX_RATIO = 1032 };

/* Both follow links. */
bool path_is_file(const char *path);
bool path_is_folder(const char *path);

/* The part after the last slash, within `path`; and the part before it, or ".". */
const char *path_name(const char *path);
char *path_folder(Arena *arena, const char *path);

/* Like path_name, but a folder's path may end with slashes. */
char *path_last_name(Arena *arena, const char *path);

/* `extensions` has spaces between them, as ".nii .nii.gz", and their case is ignored. */
bool path_has_extension(const char *path, const char *extensions);
char *path_without_extension(Arena *arena, const char *path, const char *extensions);

/* `name` within `folder`, unless it is absolute. */
char *path_join(Arena *arena, const char *folder, const char *name);

/* Absolute and without links; as it is, if it leads nowhere. */
char *path_resolved(Arena *arena, const char *path);

/* The names in a folder, in byte order, without those that start with a dot. */
bool folder_list(Arena *arena, const char *folder, TextList *names, Error *error);

/* Makes the folder and its missing parents. */
bool folder_create(const char *folder, Error *error);

/* Maps a regular file, read-only, until the arena is freed. */
bool file_map(Arena *arena, const char *path, Bytes *bytes, Error *error);

/* A file that takes its final name only once it is whole and on disk. Write to `temporary_path`
 * or to `descriptor`; if the arena is freed before output_commit, the temporary file goes. */
typedef struct {
    const char *path, *temporary_path;
    int descriptor;
} Output;

bool output_begin(Arena *arena, const char *path, Output **output, Error *error);
bool output_write(Output *output, const void *data, size_t size, Error *error);
bool output_commit(Output *output, Error *error);

/* All three steps at once. A device or a pipe, such as /dev/stdout, is written directly. */
bool file_write(const char *path, const void *data, size_t size, Error *error);
