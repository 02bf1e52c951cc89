#include "bake/sources/analysis.h"

#include <string.h>
#include <strings.h>

#include "common/file.h"

/* spmT_0001, but not what people derive from it, such as spmT_0001_thresh. */
static bool is_map_stem(const char *stem) {
    if (strncasecmp(stem, "spmT_", 5) != 0 && strncasecmp(stem, "spmF_", 5) != 0) return false;
    return stem[5] && stem[5 + strspn(stem + 5, "0123456789")] == '\0';
}

/* One map may lie there as several files. In byte order, .hdr and .img come before .nii, and that
 * before .nii.gz; a .nii is preferred, as SPM has written since 2014. */
static void add_map(Arena *arena, const char *path, TextList *paths) {
    const char **last = paths->count ? &paths->items[paths->count - 1] : NULL;
    if (!last || !text_equal(image_stem(arena, *last), image_stem(arena, path)))
        list_push(arena, paths, path);
    else if (text_ends_with(path, ".nii"))
        *last = path;
}

bool analysis_list_maps(Arena *arena, const char *folder, TextList *paths, Error *error) {
    TextList names;
    if (path_is_file(folder))
        return fail(error, "%s: is a file; give --spm the analysis's folder, or use --map", folder);
    if (!folder_list(arena, folder, &names, error)) return false;
    *paths = (TextList){0};
    for (size_t i = 0; i < names.count; i++)
        if (image_has_extension(names.items[i]) && is_map_stem(image_stem(arena, names.items[i])))
            add_map(arena, path_join(arena, folder, names.items[i]), paths);
    return paths->count ||
           fail(error,
                "%s: has no spmT_NNNN or spmF_NNNN image; define a contrast in SPM, or use --map",
                folder);
}
