/* A bundle is a set of named arrays, each described by a row of the schema. `bake` fills one and
 * saves it; `view` opens one and gets arrays that point into the file's mapping. An opened bundle
 * can be added to and saved again.
 *
 * Paths are given like printf's text. Threads may put and get at the same time. */
#pragma once

#include "common/file.h"
#include "common/volume.h"
#include "formats/bundle/schema.h"

enum { BUNDLE_FORMAT_VERSION = 1 };

typedef struct Bundle Bundle;

/* The size of each axis, slowest first. When putting, sizes that the schema fixes may be left out
 * at the end: SHAPE(face_count) for "F,3". */
typedef struct {
    size_t size[BUNDLE_MAX_RANK];
} Shape;

#define SHAPE(...) ((Shape){{__VA_ARGS__}})

typedef struct {
    const void *data;
    Shape shape;
    size_t rows;      /* shape.size[0], or 1 for a single value */
    size_t item_size; /* in bytes; for text, the width of one string */
} Array;

/* Both live until the arena is freed. Opening reads only the list of datasets. One thread opens and
 * frees all bundles. */
Bundle *bundle_create(Arena *arena);
bool bundle_open(Arena *arena, const char *path, Bundle **bundle, Error *error);

/* The same for a file that is in memory, without the HDF5 library. `path` only names it. */
bool bundle_parse(Arena *arena, const char *path, Bytes bytes, Bundle **bundle, Error *error);

/* Fails if the opened file has been overwritten, so that arrays which were got no longer hold what
 * was checked. It costs one stat() if not. A crash that comes of that before anyone has asked ends
 * the program with the same line, and status 1. */
bool bundle_check_unchanged(Bundle *bundle, Error *error);

/* Writes every dataset in the order of their paths, so equal contents give equal bytes. The file
 * takes its name only once it is whole. */
typedef enum { BUNDLE_MAPPABLE, BUNDLE_PACKED } BundleLayout;
bool bundle_save(Bundle *bundle, const char *path, BundleLayout layout, Error *error);

/* These datasets in the small form that a web page holds, which both ways of opening read. It is
 * for viewing alone, since it rounds some of the geometry. The paths are in order. */
bool bundle_compact(Arena *arena, Bundle *bundle, TextList paths, Bytes *compact, Error *error);

/* ---- Getting. A dataset's type, shape, rule and checksum are checked when it is first got, and
 * one that is absent or fails them is an error that names the file and the dataset. ---- */

/* Whether there is such a dataset or group. */
bool bundle_has(Bundle *bundle, const char *path, ...) PRINTF_LIKE(2, 3);

/* How many of the groups GROUP/0, GROUP/1, ... there are. */
size_t bundle_count(Bundle *bundle, const char *group, ...) PRINTF_LIKE(2, 3);

bool bundle_get(Bundle *bundle, Array *array, Error *error, const char *path, ...)
    PRINTF_LIKE(4, 5);

/* A single value of any numeric type, and a single text. */
bool bundle_get_number(Bundle *bundle, double *number, Error *error, const char *path, ...)
    PRINTF_LIKE(4, 5);
bool bundle_get_text(Bundle *bundle, const char **text, Error *error, const char *path, ...)
    PRINTF_LIKE(4, 5);

/* A volume's group: the grid and the data of GROUP/values, with GROUP/world_from_voxel. */
bool bundle_get_volume(Bundle *bundle, Grid *grid, const void **values, Error *error,
                       const char *group, ...) PRINTF_LIKE(5, 6);

/* The grid alone, which touches no voxel. For a series it is that of one frame. */
bool bundle_get_grid(Bundle *bundle, Grid *grid, Error *error, const char *group, ...)
    PRINTF_LIKE(4, 5);

/* For a dataset too large to touch whole: its shape alone (`data` is NULL), and one row of its
 * first axis, which is checked by a checksum of its own and stays valid while `arena` lives. */
bool bundle_get_shape(Bundle *bundle, Array *array, Error *error, const char *path, ...)
    PRINTF_LIKE(4, 5);
bool bundle_get_frame(Bundle *bundle, Arena *arena, size_t frame, const void **data, Error *error,
                      const char *path, ...) PRINTF_LIKE(6, 7);

/* The paths of the datasets that this version knows, in order. */
TextList bundle_list(Arena *arena, Bundle *bundle);

/* Those that the opened file holds besides, such as a user's own. Saving leaves them out. */
TextList bundle_list_unknown(Arena *arena, Bundle *bundle);

/* Whether the opened file holds any dataset that cannot be used in place. */
bool bundle_is_packed(Bundle *bundle);

/* Makes the checks of bundle_get, but holds only one frame at a time and keeps nothing. */
bool bundle_check(Bundle *bundle, const char *path, Error *error);

/* Fails with the usual line for a damaged bundle, for checks that the schema cannot express. */
#define bundle_fail(bundle, error, ...) (bundle_set_damaged(bundle, error, __VA_ARGS__), false)
void bundle_set_damaged(const Bundle *bundle, Error *error, const char *cause, ...)
    PRINTF_LIKE(3, 4);

static inline const char *array_text(const Array *array, size_t row) {
    return (const char *)array->data + row * array->item_size;
}

/* ---- Putting. The path must be in the schema. Putting a path again replaces it. ---- */

/* Keeps the pointer: the data must stay as it is until the bundle is saved. */
void bundle_put(Bundle *bundle, const void *data, Shape shape, const char *path, ...)
    PRINTF_LIKE(4, 5);

/* Keeps `values` likewise, as GROUP/values, and copies the grid. */
void bundle_put_volume(Bundle *bundle, const Grid *grid, const void *values, const char *group, ...)
    PRINTF_LIKE(4, 5);

/* These copy. A number is converted to the schema's type. */
void bundle_put_number(Bundle *bundle, double number, const char *path, ...) PRINTF_LIKE(3, 4);
void bundle_put_affine(Bundle *bundle, Affine affine, const char *path, ...) PRINTF_LIKE(3, 4);
void bundle_put_text(Bundle *bundle, const char *text, const char *path, ...) PRINTF_LIKE(3, 4);
void bundle_put_texts(Bundle *bundle, const char *const *texts, size_t count, const char *path, ...)
    PRINTF_LIKE(4, 5);

/* A dataset that is never in memory whole: while saving, `fill` is asked for each row of the
 * first axis once, in order. */
typedef struct {
    bool (*fill)(void *context, size_t frame, void *data, Error *error);
    void *context;
} FrameSource;

void bundle_put_frames(Bundle *bundle, FrameSource source, Shape shape, const char *path, ...)
    PRINTF_LIKE(4, 5);
