/* The bundle schema lists each dataset once. The writer, the reader's checks, `bake info`,
 * `bake verify` and the tables in docs/bundle.md all run off it. Its rows are in schema/. */
#pragma once

#include "common/text.h"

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

/* `pattern` with its stars filled, in order, from those of `row` in its dataset's `path`. */
char *schema_fill(Arena *arena, const char *pattern, const SchemaRow *row, const char *path);

/* Whether `row` stands in the group of `user`, or in one above. */
bool schema_is_in_scope(const SchemaRow *row, const SchemaRow *user);

/* A row's shape, parsed. An axis's size is its name's size, if it has a name, and `plus`. */
enum { BUNDLE_MAX_RANK = 4 };

typedef struct {
    char name[16];
    size_t plus;
} SchemaAxis;

typedef struct {
    SchemaAxis axis[BUNDLE_MAX_RANK];
    int rank;
} SchemaShape;

SchemaShape schema_shape(const SchemaRow *row);

typedef struct {
    const void *data;
    size_t count, item_size;
    size_t target_rows; /* of the dataset `rows_of` */
} SchemaValues;

/* NULL if the values keep the row's rule; else words such as "holds NaN or infinity". */
const char *schema_fault(const SchemaRow *row, SchemaValues values);

const char *type_name(DataType type); /* NumPy's, or "text" */
size_t type_size(DataType type);      /* 1 for text */
double type_load(DataType type, const void *value);
void type_store(DataType type, void *value, double number);
