/* The bundle schema lists each dataset once. The writer, the reader's checks, `bake info`,
 * `bake verify` and the tables in docs/bundle.md all run off it. Its rows are in schema/. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* TYPE_TEXT is UTF-8 of a fixed width, padded with at least one NUL. */
typedef enum {
    TYPE_U8,
    TYPE_I8,
    TYPE_U16,
    TYPE_I16,
    TYPE_U32,
    TYPE_I32,
    TYPE_U64,
    TYPE_F32,
    TYPE_F64,
    TYPE_TEXT
} DataType;

typedef enum {
    RULE_NONE,
    RULE_FINITE,  /* no NaN or infinity */
    RULE_AFFINE,  /* passes affine_is_valid */
    RULE_INDEX,   /* each value is a row of the dataset `rows_of` */
    RULE_OFFSETS, /* starts at 0, never falls, and ends at the row count of `rows_of` */
} DataRule;

typedef struct {
    /* A '*' stands for one name: a hemisphere or a number. */
    const char *path;
    DataType type;

    /* Sizes with commas between, or "" for one value. A size is a number, a name, or a name and
     * "+1". A name takes its size from the first row that uses it in the same group or in one
     * above, and every later use must agree. */
    const char *shape;

    const char *unit; /* "" for none */
    const char *meaning;
    DataRule rule;
    const char *rows_of; /* a path, whose stars are filled from this dataset's own, in order */
} SchemaRow;

extern const SchemaRow schema_rows[];
extern const size_t schema_row_count;

/* The row that a dataset's path matches, or NULL. */
const SchemaRow *schema_find(const char *path);
