/* A hierarchy that the user has written, perhaps in a spreadsheet. */
#include "bake/regions/hierarchy.h"

#include <string.h>
#include <strings.h>

#include "common/text_file.h"

/* Cuts the next cell off a line, in place and without its quotes. */
static char *next_cell(char **rest, char separator) {
    char *cell = *rest + strspn(*rest, " "), *in = cell, *out = cell;
    bool is_quoted = *in == '"';
    for (in += is_quoted; *in && (is_quoted || *in != separator); in++) {
        if (is_quoted && *in == '"' && in[1] != '"')
            is_quoted = false;
        else
            *out++ = is_quoted && *in == '"' ? *in++ : *in;
    }
    *rest = *in ? in + 1 : NULL;
    *out = '\0';
    return text_trim(cell);
}

/* By its number, its name, or its title or name without the side, which means both sides. */
static bool names_region(const char *cell, const char *name, const Region *region) {
    SCRATCH(scratch);
    const Meaning *meaning = &region->meaning;
    long id;
    if (text_to_integer(cell, &id)) return id != 0 && id == region->id;
    bool has_prefix =
        text_starts_with(meaning->name, "lh.") || text_starts_with(meaning->name, "rh.");
    return strcasecmp(name, meaning->name) == 0 || strcasecmp(cell, meaning->title) == 0 ||
           (has_prefix && strcasecmp(cell, meaning->name + strlen("lh.")) == 0) ||
           strcasecmp(cell, regions_sided_title(&scratch, meaning->title, meaning->side)) == 0;
}

static bool read_groups(char *rest, char separator, Lineage *lineage) {
    while (rest) {
        const char *cell = next_cell(&rest, separator);
        if (!cell[0]) continue;
        if (lineage->group_count == HIERARCHY_MAX_GROUPS) return false;
        lineage->groups[lineage->group_count++] = (Group){cell, cell};
    }
    return true;
}

/* A row that names no region is a heading, or is about a region that this brain lacks. The first
 * row that names a region places it. */
static void place_regions(Arena *arena, const char *cell, Lineage lineage, const RegionTable *table,
                          bool *is_waiting, LineageList *lineages) {
    const char *name = lexicon_look_up(arena, cell).name;
    for (size_t row = 1; row < table->count; row++) {
        if (!is_waiting[row] || !names_region(cell, name, &table->items[row])) continue;
        is_waiting[row] = false;
        lineage.row = (uint16_t)row;
        list_push(arena, lineages, lineage);
    }
}

bool hierarchy_read(Arena *arena, const char *path, const RegionTable *table,
                    const bool *is_present, LineageList *lineages, size_t *unlisted, Error *error) {
    char *text;
    if (!text_file_read(arena, path, &text, error)) return false;
    char separator = strchr(text, '\t') ? '\t' : strchr(text, ';') ? ';' : ',';
    bool *is_waiting = arena_copy(arena, is_present, table->count, sizeof *is_present);
    *lineages = (LineageList){0};
    size_t number = 1;
    for (char *line; (line = text_next_line(&text)); number++) {
        const char *cell = next_cell(&line, separator);
        Lineage lineage = {0};
        if (!cell[0] || cell[0] == '#') continue;
        if (!read_groups(line, separator, &lineage))
            return fail(error, "%s: line %zu has more than %d groups; use fewer levels", path,
                        number, HIERARCHY_MAX_GROUPS);
        place_regions(arena, cell, lineage, table, is_waiting, lineages);
    }
    size_t listed = lineages->count;
    for (size_t row = 1; row < table->count; row++)
        if (is_waiting[row])
            list_push(arena, lineages, (Lineage){(uint16_t)row, 1, {{"unlisted", "Unlisted"}}});
    *unlisted = lineages->count - listed;
    return true;
}
