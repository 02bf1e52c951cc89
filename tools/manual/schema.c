/* Prints docs/bundle.md with the tables at its end made anew from the schema. */
#include <stdio.h>
#include <string.h>

#include "common/file.h"
#include "formats/bundle/schema.h"

static const char marker[] =
    "<!-- The rest of this page is made from the schema by `make docs`. -->\n";

static void print_row(const SchemaRow *row) {
    printf("| `%s` | %s%s%s%s | %s | ", row->path, type_name(row->type), *row->shape ? " [" : "",
           row->shape, *row->shape ? "]" : "", row->unit);
    for (const char *c = row->meaning; *c; c++) printf(strchr("|*<", *c) ? "\\%c" : "%c", *c);
    if (row->rows_of)
        printf(". %s `%s`", row->rule == RULE_INDEX ? "Rows of" : "Offsets into", row->rows_of);
    puts(" |");
}

static void print_tables(void) {
    SCRATCH(scratch);
    const char *last = "";
    for (const SchemaRow *row = schema_rows; row < schema_rows + schema_row_count; row++) {
        const char *group = text_split(&scratch, row->path, "/").items[0];
        if (!text_equal(group, last))
            printf("\n### /%s\n\n| dataset | type | unit | meaning |\n|---|---|---|---|\n", group);
        last = group;
        print_row(row);
    }
}

int main(int count, char **words) {
    SCRATCH(arena);
    Bytes bytes;
    Error error;
    if (!file_map(&arena, count == 2 ? words[1] : "", &bytes, &error))
        return error_report(&error, "schema");
    const char *page = text_copy(&arena, (const char *)bytes.data, bytes.size);
    const char *tables = strstr(page, marker);
    printf("%.*s%s", (int)(tables ? (size_t)(tables - page) : strlen(page)), page, marker);
    print_tables();
    return fflush(stdout) == 0 ? STATUS_DONE : STATUS_FAILED;
}
