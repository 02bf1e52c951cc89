#include "formats/bids.h"

#include <string.h>

#include "common/file.h"
#include "formats/json.h"

const char *bids_entity(Arena *arena, const char *path, const char *key) {
    size_t length = strlen(key);
    for (const char *at = path_name(path); at; at = strchr(at, '_')) {
        at += *at == '_';
        if (strncmp(at, key, length) == 0 && at[length] == '-')
            return text_copy(arena, at + length + 1, strcspn(at + length + 1, "_."));
    }
    return NULL;
}

/* The file's folder, and then those above it up to its dataset's top. False outside a dataset,
 * where there is only the first. Links are followed in the folder alone, since DataLad's files are
 * links into its store. */
static bool list_levels(Arena *arena, const char *path, TextList *levels) {
    enum { MOST_LEVELS = 4 }; /* the kind of data, the session, the subject and the top */
    *levels = (TextList){0};
    list_push(arena, levels, path_folder(arena, path));
    const char *folder = path_resolved(arena, levels->items[0]);
    while (!path_is_file(path_join(arena, folder, "dataset_description.json"))) {
        if (levels->count == MOST_LEVELS) {
            levels->count = 1;
            return false;
        }
        folder = path_folder(arena, folder);
        list_push(arena, levels, folder);
    }
    return true;
}

static const char *companion_in(Arena *arena, const char *folder, const char *path,
                                const char *ending) {
    SCRATCH(scratch);
    const char *best = NULL;
    TextList own = text_split(&scratch, path_name(path), "_"), names;
    size_t most = 0;
    if (!folder_list(&scratch, folder, &names, &(Error){0})) return NULL;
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

const char *bids_companion(Arena *arena, const char *path, const char *ending) {
    SCRATCH(scratch);
    TextList levels;
    list_levels(&scratch, path, &levels);
    const char *found = NULL;
    for (size_t i = 0; !found && i < levels.count; i++)
        found = companion_in(arena, levels.items[i], path, ending);
    return found;
}

TextList bids_sidecars(Arena *arena, const char *path) {
    SCRATCH(scratch);
    TextList sidecars = {0}, levels;
    char *stem = path_without_extension(&scratch, path, ".gz"),
         *dot = strrchr(path_name(stem), '.');
    if (dot) *dot = '\0';
    const char *own = text_format(arena, "%s.json", stem), *suffix = strrchr(path_name(path), '_');
    if (path_is_file(own)) list_push(arena, &sidecars, own);
    if (!suffix || !list_levels(&scratch, path, &levels)) return sidecars;
    const char *ending = text_format(&scratch, "%.*s.json", (int)strcspn(suffix, "."), suffix);
    for (size_t i = 0; i < levels.count; i++) {
        const char *inherited = companion_in(arena, levels.items[i], path, ending);
        if (inherited) list_push(arena, &sidecars, inherited);
    }
    return sidecars;
}

const char *bids_metadata(Arena *arena, const char *path, const char *key) {
    SCRATCH(scratch);
    TextList sidecars = bids_sidecars(&scratch, path);
    const char *text = NULL;
    Json json;
    for (size_t i = 0; !text && i < sidecars.count; i++)
        if (json_read(arena, sidecars.items[i], &json, &(Error){0})) text = json_text(&json, key);
    return text;
}
