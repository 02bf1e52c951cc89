/* Chosen fields of a structure in a MATLAB file, which may be far too large to load. The readers
 * follow only the paths that they are given, so nothing else in the file is held in memory, and its
 * nesting does not matter. Their errors leave out the file's name. */
#pragma once

#include "common/file.h"

typedef struct {
    size_t path;           /* an index into the paths that were asked for */
    size_t element;        /* of the array of structures on its way, if there is one */
    const char *text;      /* NULL for numbers */
    const double *numbers; /* column by column */
    size_t count;
} MatField;

typedef struct {
    Arena *arena;
    const char *const *paths; /* such as "SPM.xVol.R"; all start with the same variable */
    size_t path_count;
    LIST(MatField) found; /* without those that are absent, empty, too long or of another class */
} MatQuery;

/* What `save` writes with -v6 and -v7, and what it writes with -v7.3. */
bool mat_fields_of_level_5(Bytes file, MatQuery *query, Error *error);
bool mat_fields_of_hdf5(const char *path, MatQuery *query, Error *error);

/* For both readers: MATLAB's characters, which are units of UTF-16, as UTF-8. */
const char *mat_text(Arena *arena, const double *units, size_t count);
