#include "formats/bundle/provenance.h"

bool provenance_get_lines(Arena *arena, Bundle *bundle, size_t first, const char *kind,
                          TextList *lines, Error *error) {
    *lines = (TextList){0};
    for (size_t bake = first; bake < bundle_count(bundle, "/provenance"); bake++) {
        Array texts;
        if (!bundle_has(bundle, "/provenance/%zu/%s", bake, kind)) continue;
        if (!bundle_get(bundle, &texts, error, "/provenance/%zu/%s", bake, kind)) return false;
        for (size_t row = 0; row < texts.rows; row++)
            list_push(arena, lines,
                      text_make_printable(text_format(arena, "%s", array_text(&texts, row))));
    }
    return true;
}
