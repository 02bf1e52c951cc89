#include "formats/bundle/region_names.h"

#include <string.h>
#include <strings.h>

static const char *as_word(Arena *arena, const char *text) {
    char *word = text_format(arena, "%s", text);
    for (char *c = word; *c; c++)
        if (strchr(",: ", *c) || (unsigned char)*c < ' ') *c = '_';
    return word;
}

RegionName region_name_make(Arena *arena, const char *name, const char *title, int side,
                            int32_t id) {
    SCRATCH(scratch);
    return (RegionName){as_word(arena, name), as_word(arena, title),
                        as_word(arena, regions_sided_title(&scratch, title, side)), id};
}

RegionNames region_names_of(Arena *arena, const Regions *regions) {
    RegionNames names = {0};
    for (size_t row = 0; row < regions->count; row++)
        list_push(arena, &names,
                  region_name_make(arena, array_text(&regions->name, row),
                                   array_text(&regions->title, row), regions->side[row],
                                   regions->id[row]));
    return names;
}

static bool is_its_name(const RegionName *region, const char *word) {
    return strcasecmp(word, region->name) == 0;
}

static bool is_its_number(const RegionName *region, const char *word) {
    long id;
    return region->id != 0 && text_to_integer(word, &id) && id == region->id;
}

static bool describes_it(const RegionName *region, const char *word) {
    bool has_prefix =
        text_starts_with(region->name, "lh.") || text_starts_with(region->name, "rh.");
    return strcasecmp(word, region->title) == 0 || strcasecmp(word, region->sided_title) == 0 ||
           (has_prefix && strcasecmp(word, region->name + strlen("lh.")) == 0) ||
           text_matches(word, region->name);
}

bool region_names_mark(RegionNames names, const char *text, bool *is_named) {
    static bool (*const ways[])(const RegionName *, const char *) = {is_its_name, is_its_number,
                                                                     describes_it};
    SCRATCH(scratch);
    const char *word = as_word(&scratch, text);
    bool is_found = false;
    for (size_t way = 0; way < COUNT_OF(ways) && !is_found; way++)
        for (size_t row = 1; row < names.count; row++)
            if (ways[way](&names.items[row], word)) is_found = is_named[row] = true;
    return is_found;
}
