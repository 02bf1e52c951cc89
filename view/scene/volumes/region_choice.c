#include "view/scene/volumes/region_choice.h"

#include <string.h>
#include <strings.h>

static bool get_atlas(Bundle *bundle, float index, Atlas *atlas, Error *error) {
    size_t count = bundle_count(bundle, "/atlases");
    if (isnan(index) && bundle_has(bundle, "/labels/values")) {
        const void *labels;
        *atlas = (Atlas){.title = "the subject's labels"};
        if (!regions_get(bundle, &atlas->regions, error) ||
            !bundle_get_volume(bundle, &atlas->labels.grid, &labels, error, "/labels"))
            return false;
        atlas->labels.values = labels;
        return true;
    }
    if (isnan(index)) index = 0;
    if (index >= (float)count || index != floorf(index))
        return fail(error, "volume: there is no atlas %g; the bundle holds %zu, counted from 0",
                    index, count);
    return atlas_get(bundle, (size_t)index, atlas, error);
}

/* What would end the word in a setting becomes an underscore. */
static char *word_for(Arena *arena, const char *name) {
    char *word = text_format(arena, "%s", name);
    for (char *c = word; *c; c++)
        if (strchr(",: ", *c) || (unsigned char)*c < ' ') *c = '_';
    return word;
}

static bool choose(RegionChoice *choice, const TextList *names, const char *word) {
    const Atlas *atlas = &choice->atlas;
    bool is_found = false;
    for (size_t row = 1; row < names->count; row++)
        if (strcasecmp(word, names->items[row]) == 0) is_found = choice->is_chosen[row] = true;
    long id;
    if (is_found || !atlas->id || !text_to_integer(word, &id)) return is_found;
    for (size_t row = 1; row < names->count; row++)
        if (atlas->id[row] == id) is_found = choice->is_chosen[row] = true;
    return is_found;
}

bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error) {
    SCRATCH(scratch);
    if (!get_atlas(bundle, look->atlas, &choice->atlas, error)) return false;
    const Regions *regions = &choice->atlas.regions;
    choice->is_chosen = arena_array(arena, bool, regions->count);
    TextList names = {0}, words = text_split(&scratch, look->regions, ",");
    for (size_t row = 0; row < regions->count; row++)
        list_push(&scratch, &names, word_for(&scratch, array_text(&regions->name, row)));
    for (size_t n = 0; n < words.count; n++)
        if (!choose(choice, &names, word_for(&scratch, words.items[n])))
            return fail(error,
                        "volume: there is no region \"%s\" in %s; its names read like \"%s\"",
                        words.items[n], choice->atlas.title,
                        names.count ? names.items[names.count - 1] : "");
    return true;
}

const char *region_choice_text(Arena *arena, const RegionChoice *choice) {
    SCRATCH(scratch);
    TextBuilder text = {.arena = arena};
    const Regions *regions = &choice->atlas.regions;
    for (size_t row = 1; row < regions->count; row++)
        if (choice->is_chosen[row])
            text_append(&text, text.length ? ",%s" : "%s",
                        word_for(&scratch, array_text(&regions->name, row)));
    return text.text ? text.text : "";
}
