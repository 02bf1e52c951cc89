#include "bake/sources/series_files.h"

#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "formats/image/image.h"

/* One name for each header and its voxels. */
static bool list_folder(Arena *arena, const char *folder, TextList *paths, Error *error) {
    TextList names = {0};
    if (!folder_list(arena, folder, &names, error)) return false;
    texts_sort_naturally(names);
    const char *last_stem = "";
    for (size_t n = 0; n < names.count; n++) {
        if (!image_has_extension(names.items[n])) continue;
        const char *stem = image_stem(arena, names.items[n]);
        if (!text_equal(stem, last_stem))
            list_push(arena, paths, path_join(arena, folder, names.items[n]));
        last_stem = stem;
    }
    return true;
}

/* A path on each line, from the list's own folder. */
static bool read_list(Arena *arena, const char *list, TextList *paths, Error *error) {
    char *text;
    if (!text_file_read(arena, list, &text, error)) return false;
    for (char *line; (line = text_next_line(&text));) {
        line = text_trim(line);
        size_t length = strlen(line);
        if (length >= 2 && line[0] == '"' && line[length - 1] == '"')
            line = text_copy(arena, line + 1, length - 2);
        if (*line && *line != '#')
            list_push(arena, paths, path_join(arena, path_folder(arena, list), line));
    }
    return true;
}

bool series_files_list(Arena *arena, const char *path, TextList *paths, Error *error) {
    if (path_is_folder(path)) {
        if (!list_folder(arena, path, paths, error)) return false;
    } else if (image_has_extension(path)) {
        list_push(arena, paths, path);
    } else if (!read_list(arena, path, paths, error)) {
        return false;
    }
    return paths->count > 0 ||
           fail(error, "%s: names no image; give a 4D image, a folder of images or a list", path);
}
