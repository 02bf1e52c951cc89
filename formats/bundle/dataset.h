/* What the bundle's own files share. Only formats/bundle/bundle*.c, compact/ and their fuzz
 * targets include it. */
#pragma once

#include <pthread.h>

#include "common/file.h"
#include "formats/bundle/bundle.h"

/* The dataset that lists all the others, so that a lost one is noticed. */
#define CONTENTS_PATH "/contents"
#define BUNDLE_FORMAT_NAME "sulcus-bundle"

#define HDF5_SIGNATURE "\x89HDF\r\n\x1a\n"

enum { LONGEST_PATH = 255 };
enum { LARGEST_PIECE = 512 << 20 }; /* in a browser, which has 4 GB for everything */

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
    const uint8_t *mapped; /* NULL if the store must unpack it */
    const void *place;     /* what the store has noted for that */

    FrameSource source; /* for one that was put as frames */
} Dataset;

/* One way of finding an opened file's datasets. */
typedef struct {
    /* Sets its shape, attributes and checksums; returns what is wrong with it, or NULL. */
    const char *(*describe)(Bundle *bundle, Dataset *dataset);

    /* Fills `target` with a piece that is not mapped; false if it is damaged. */
    bool (*unpack)(Bundle *bundle, const Dataset *dataset, size_t piece, void *target);
} Store;

struct Bundle {
    Arena *arena;
    const char *path;
    LIST(Dataset *) datasets; /* in the order of their paths */
    pthread_mutex_t mutex;    /* recursive */

    /* The opened file, if there is one. */
    Bytes bytes;
    const Store *store;
    int guide_depth; /* how many datasets of a compact bundle wait for another */
    int64_t file;    /* HDF5's handle */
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

/* ---- bundle_store.c ---- */

/* The steps of opening an HDF5 file. */
bool stored_check_signature(const Bundle *bundle, Error *error);
bool stored_check_version(const Bundle *bundle, uint64_t version, Error *error);
bool stored_read_contents(Bundle *bundle, Error *error);

/* For a store, in this order. Each returns what is wrong, or NULL. */
const char *stored_set_shape(Dataset *dataset, const uint64_t *sizes, size_t item_size,
                             size_t piece_count);
const char *stored_set_checksums(Dataset *dataset, const uint64_t *checksums, size_t count);

bool stored_describe(Bundle *bundle, Dataset *dataset, Error *error);

/* Unchecked: from the mapping, or else read into `arena`. */
bool stored_read_piece(Bundle *bundle, Arena *arena, const Dataset *dataset, size_t piece,
                       const void **data, Error *error);

/* ---- compact/compact_read.c ---- */

bool compact_has_signature(Bytes bytes);
bool compact_open(Bundle *bundle, Error *error);

/* ---- bundle_watch.c ---- */

/* For a bundle whose file has just been mapped, until its arena is freed. */
void watch_begin(Bundle *bundle);

/* Whether the file has been written to since, and the line that says so. */
bool watch_sees_change(const Watch *watch);
void watch_set_error(const Watch *watch, Error *error);
