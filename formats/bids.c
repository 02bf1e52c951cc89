#include "formats/bids.h"

#include <string.h>

#include "common/file.h"

const char *bids_entity(Arena *arena, const char *path, const char *key) {
    size_t length = strlen(key);
    for (const char *at = path_name(path); at; at = strchr(at, '_')) {
        at += *at == '_';
        if (strncmp(at, key, length) == 0 && at[length] == '-')
            return text_copy(arena, at + length + 1, strcspn(at + length + 1, "_."));
    }
    return NULL;
}

const char *bids_companion(Arena *arena, const char *path, const char *ending) {
    SCRATCH(scratch);
    const char *folder = path_folder(&scratch, path), *best = NULL;
    TextList own = text_split(&scratch, path_name(path), "_"), names;
    size_t most = 0;
    Error ignored;
    if (!folder_list(&scratch, folder, &names, &ignored)) return NULL;
    for (size_t i = 0; i < names.count; i++) {
        if (!text_ends_with(text_format(&scratch, "_%s", names.items[i]), ending)) continue;
        TextList parts = text_split(&scratch, names.items[i], "_");
        size_t shared = 0;
        while (shared + 1 < parts.count && texts_contain(own, parts.items[shared])) shared++;
        if (shared + 1 != parts.count || parts.count <= most) continue;
        most = parts.count;
        best = names.items[i];
    }
    return best ? path_join(arena, folder, best) : NULL;
}
