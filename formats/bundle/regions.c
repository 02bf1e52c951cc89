#include "formats/bundle/regions.h"

#include <ctype.h>

bool regions_get(Bundle *bundle, Regions *regions, Error *error) {
    return regions_get_group(bundle, "/regions", regions, error);
}

Bundle *regions_empty_bundle(Arena *arena) {
    static const int32_t zeros = 0;
    Bundle *bundle = bundle_create(arena);
    bundle_put_texts(bundle, (const char *[]){"none"}, 1, "/regions/name");
    bundle_put_texts(bundle, (const char *[]){""}, 1, "/regions/title");
    const char *const numbers[] = {"color", "kind", "side", "id"};
    for (size_t n = 0; n < COUNT_OF(numbers); n++)
        bundle_put(bundle, &zeros, SHAPE(1), "/regions/%s", numbers[n]);
    return bundle;
}

bool regions_get_group(Bundle *bundle, const char *group, Regions *regions, Error *error) {
    Array name, title, color, kind, side, id;
    if (!bundle_get(bundle, &name, error, "%s/name", group) ||
        !bundle_get(bundle, &title, error, "%s/title", group) ||
        !bundle_get(bundle, &color, error, "%s/color", group) ||
        !bundle_get(bundle, &kind, error, "%s/kind", group) ||
        !bundle_get(bundle, &side, error, "%s/side", group) ||
        !bundle_get(bundle, &id, error, "%s/id", group))
        return false;
    *regions = (Regions){name.rows, name, title, color.data, kind.data, side.data, id.data};
    if (regions->count == 0) return bundle_fail(bundle, error, "%s has no rows", group);
    for (size_t row = 0; row < regions->count; row++)
        if (regions->kind[row] >= REGION_KIND_COUNT || regions->side[row] > SIDE_COUNT)
            return bundle_fail(bundle, error, "row %zu of %s has no valid kind or side", row,
                               group);
    return true;
}

char *regions_full_title(Arena *arena, const Regions *regions, size_t row) {
    return regions_sided_title(arena, array_text(&regions->title, row), regions->side[row]);
}

char *regions_sided_title(Arena *arena, const char *title, int side) {
    if (side == SIDE_COUNT || !title[0]) return text_format(arena, "%s", title);

    /* Abbreviations ("V1") and people ("Heschl's gyrus") keep their capital. */
    bool is_plain_word = islower((unsigned char)title[1]) && !text_starts_with(title, "Heschl");
    return text_format(arena, "%s %c%s", side == SIDE_LEFT ? "Left" : "Right",
                       is_plain_word ? tolower((unsigned char)title[0]) : title[0], title + 1);
}
