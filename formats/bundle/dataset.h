/* What the bundle's own files share. Only formats/bundle/bundle*.c and their fuzz target include
 * it. */
#pragma once

#include <pthread.h>

#include "common/file.h"
#include "formats/bundle/bundle.h"

/* The dataset that lists all the others, so that a lost one is noticed. */
#define CONTENTS_PATH "/contents"
#define BUNDLE_FORMAT_NAME "sulcus-bundle"

enum { LONGEST_PATH = 255 };

typedef struct Watch Watch;

typedef struct {
    const char *path;
    const SchemaRow *row; /* NULL for one that only a later version knows */

    /* Known once the dataset is described: by being put, or by stored_describe. */
    bool is_described;
    Array array; /* `data` is NULL until the whole is at hand and checked */
    const char *unit, *meaning;
    bool has_frames; /* it has a checksum for each row of the first axis, not one for all */

    /* For a dataset of the opened file. */
    bool is_stored;
    const uint64_t *checksums;
    const uint8_t *mapped; /* NULL if HDF5 must read it */

    FrameSource source; /* for one that was put as frames */
} Dataset;

struct Bundle {
    Arena *arena;
    const char *path;
    LIST(Dataset *) datasets; /* in the order of their paths */
    pthread_mutex_t mutex;    /* recursive */

    /* The opened file, if there is one. */
    Bytes bytes;
    int64_t file; /* HDF5's handle */
    Watch *watch;
};

/* Holds the bundle's lock to the end of the block. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it is a declaration */
#define LOCKED(bundle)                                                                             \
    Bundle *locked_ __attribute__((cleanup(bundle_unlock), unused)) = bundle_lock(bundle)
/* NOLINTEND(bugprone-macro-parentheses) */
Bundle *bundle_lock(Bundle *bundle);
void bundle_unlock(Bundle **bundle);

/* Declares `name`: the path that a function's format and the arguments after it give. */
#define FORMATTED_PATH(name, format)                                                               \
    char name[LONGEST_PATH + 1];                                                                   \
    va_list arguments_;                                                                            \
    va_start(arguments_, format);                                                                  \
    vsnprintf(name, sizeof(name), format, arguments_);                                             \
    va_end(arguments_)

/* ---- bundle.c ---- */

Dataset *dataset_find(const Bundle *bundle, const char *path); /* NULL if there is none */
Dataset *dataset_add(Bundle *bundle, const char *path);        /* blank; replaces any other */
void dataset_set_shape(Dataset *dataset, Shape shape, size_t item_size);
size_t dataset_size(const Dataset *dataset); /* in bytes, as are the sizes below */
size_t dataset_row_size(const Dataset *dataset);

/* A dataset is checked and written in pieces: its frames, or else the whole as one piece. */
size_t dataset_piece_count(const Dataset *dataset);
size_t dataset_piece_size(const Dataset *dataset);

/* Covers the dataset's path, type, shape and attributes, as well as the piece's place and bytes. */
uint64_t dataset_checksum(const Dataset *dataset, size_t piece, const void *data);

/* ---- bundle_get.c ---- */

/* A piece that has passed every check, and stays valid while `arena` lives. */
bool dataset_get_piece(Bundle *bundle, Arena *arena, Dataset *dataset, size_t piece,
                       const void **data, Error *error);

/* Describes the dataset, and holds its shape to those of the others. */
bool dataset_check_shape(Bundle *bundle, Dataset *dataset, Error *error);

/* ---- bundle_read.c ---- */

bool stored_describe(Bundle *bundle, Dataset *dataset, Error *error);

/* Unchecked: from the mapping, or else read into `arena`. */
bool stored_read_piece(Bundle *bundle, Arena *arena, const Dataset *dataset, size_t piece,
                       const void **data, Error *error);

/* ---- bundle_watch.c ---- */

/* For a bundle whose file has just been mapped, until its arena is freed. */
void watch_begin(Bundle *bundle);

/* Whether the file has been written to since, and the line that says so. */
bool watch_sees_change(const Watch *watch);
void watch_set_error(const Watch *watch, Error *error);
