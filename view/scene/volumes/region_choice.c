#include "view/scene/volumes/region_choice.h"

#include "formats/bundle/region_names.h"
#include "formats/bundle/subject.h"

static bool get_atlas(Bundle *bundle, float index, Atlas *atlas, Error *error) {
    size_t count = bundle_count(bundle, "/atlases");
    if (isnan(index) && bundle_has(bundle, "/labels/values")) {
        *atlas = (Atlas){.title = "the subject's labels"};
        return regions_get(bundle, &atlas->regions, error) &&
               subject_get_labels(bundle, &atlas->labels, error);
    }
    if (isnan(index)) index = 0;
    if (index >= (float)count || index != floorf(index))
        return fail(error, "volume: there is no atlas %g; the bundle holds %zu, counted from 0",
                    index, count);
    return atlas_get(bundle, (size_t)index, atlas, error);
}

bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error) {
    SCRATCH(scratch);
    if (!get_atlas(bundle, look->atlas, &choice->atlas, error)) return false;
    RegionNames names = region_names_of(&scratch, &choice->atlas.regions);
    choice->is_chosen = arena_array(arena, bool, names.count);
    TextList words = text_split(&scratch, look->regions, ",");
    for (size_t n = 0; n < words.count; n++)
        if (!region_names_mark(names, words.items[n], choice->is_chosen))
            return fail(error,
                        "volume: there is no region \"%s\" in %s; its names read like \"%s\"",
                        words.items[n], choice->atlas.title, names.items[names.count - 1].name);
    return true;
}

const char *region_choice_text(Arena *arena, const RegionChoice *choice) {
    SCRATCH(scratch);
    TextBuilder text = {.arena = arena};
    RegionNames names = region_names_of(&scratch, &choice->atlas.regions);
    for (size_t row = 1; row < names.count; row++)
        if (choice->is_chosen[row])
            text_append(&text, text.length ? ",%s" : "%s", names.items[row].name);
    return text.text ? text.text : "";
}
