#include "formats/bundle/schema.h"

#include <fnmatch.h>

#include "common/arena.h"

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
};
/* clang-format on */

const size_t schema_row_count = COUNT_OF(schema_rows);

const SchemaRow *schema_find(const char *path) {
    for (size_t i = 0; i < schema_row_count; i++)
        if (fnmatch(schema_rows[i].path, path, FNM_PATHNAME) == 0) return &schema_rows[i];
    return NULL;
}
