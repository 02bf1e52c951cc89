#include "formats/bundle/schema.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"

#define DATASET(path_, type_, shape_, unit_, ...)                                                  \
    {.path = (path_), .type = TYPE_##type_, .shape = (shape_), .unit = (unit_), __VA_ARGS__},

/* clang-format off */
const SchemaRow schema_rows[] = {
#include "formats/bundle/schema/provenance.def"
#include "formats/bundle/schema/regions.def"
#include "formats/bundle/schema/cortex.def"
#include "formats/bundle/schema/maps.def"
#include "formats/bundle/schema/atlases.def"
#include "formats/bundle/schema/tracts.def"
#include "formats/bundle/schema/context.def"
#include "formats/bundle/schema/points.def"
};
/* clang-format on */

const size_t schema_row_count = COUNT_OF(schema_rows);

/* A star stands for one whole name. Opening a bundle asks this a hundred thousand times. */
static bool path_fits(const char *pattern, const char *path) {
    for (; *pattern; pattern++)
        if (*pattern == '*')
            path += strcspn(path, "/");
        else if (*pattern != *path++)
            return false;
    return !*path;
}

const SchemaRow *schema_find(const char *path) {
    for (size_t i = 0; i < schema_row_count; i++)
        if (path_fits(schema_rows[i].path, path)) return &schema_rows[i];
    return NULL;
}

char *schema_fill(Arena *arena, const char *pattern, const SchemaRow *row, const char *path) {
    SCRATCH(scratch);
    TextList wanted = text_split(&scratch, pattern, "/");
    TextList own = text_split(&scratch, row->path, "/"), names = text_split(&scratch, path, "/");
    TextBuilder filled = {.arena = arena};
    for (size_t i = 0, star = 0; i < wanted.count; i++) {
        const char *name = wanted.items[i];
        if (text_equal(name, "*")) {
            while (star < own.count && !text_equal(own.items[star], "*")) star++;
            if (star < names.count) name = names.items[star++];
        }
        text_append(&filled, "/%s", name);
    }
    return filled.text;
}

bool schema_is_in_scope(const SchemaRow *row, const SchemaRow *user) {
    SCRATCH(scratch);
    size_t depth = 0, length = 0; /* compare the groups down to the depth of `row` */
    for (const char *c = row->path; *c; c++) depth += *c == '/';
    for (; depth && user->path[length]; length++) depth -= user->path[length] == '/';
    const char *group = text_copy(&scratch, row->path, (size_t)(path_name(row->path) - row->path));
    return path_fits(group, text_copy(&scratch, user->path, length));
}

SchemaShape schema_shape(const SchemaRow *row) {
    SchemaShape shape = {0};
    for (const char *c = row->shape; *c; c += *c == ',') {
        assert(shape.rank < BUNDLE_MAX_RANK);
        SchemaAxis *axis = &shape.axis[shape.rank++];
        size_t length = *c >= '0' && *c <= '9' ? 0 : strcspn(c, "+,");
        snprintf(axis->name, sizeof axis->name, "%.*s", (int)length, c);
        axis->plus = strtoul(c + length, NULL, 10);
        c += strcspn(c, ",");
    }
    return shape;
}
