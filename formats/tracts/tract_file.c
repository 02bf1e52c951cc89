#include "formats/tracts/tract_file.h"

#include "common/cursor.h"
#include "formats/gzip.h"
#include "formats/limits.h"
#include "formats/tracts/readers.h"

static const char EXTENSIONS[] = ".trk .trk.gz .tck .tck.gz .trx";

bool tract_file_is_named_so(const char *path) {
    SCRATCH(scratch);
    if (path_is_folder(path)) return path_is_file(path_join(&scratch, path, "header.json"));
    return path_has_extension(path, EXTENSIONS);
}

char *tract_file_stem(Arena *arena, const char *path) {
    return path_without_extension(arena, path_last_name(arena, path), EXTENSIONS);
}

static bool read_by_content(Arena *arena, Bytes bytes, const Grid *reference, TractFile *tracts,
                            Error *error) {
    if (bytes.size == 0) return fail(error, "is empty; copy it again");
    Cursor start = cursor_little_endian(bytes);
    if (cursor_accept(&start, "TRACK")) return trk_read(arena, bytes, reference, tracts, error);
    if (cursor_accept(&start, "mrtrix tracks")) return tck_read(arena, bytes, tracts, error);
    if (cursor_accept(&start, "PK")) return trx_read_zip(arena, bytes, tracts, error);
    return fail(error, "is not a .trk, .tck or .trx file; convert it to one of those");
}

static bool check_points(const TractFile *tracts, Error *error) {
    size_t count = tracts->offsets[tracts->count];
    if (count > LIMIT_TRACT_POINTS)
        return fail(error, "has more than %zu points; split it or thin it", LIMIT_TRACT_POINTS);
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            if (!(fabsf(tracts->positions[i].raw[axis]) <= LIMIT_COORDINATE_MM))
                return fail(error,
                            "point %zu has the coordinate %g, so the file is damaged; "
                            "copy it again",
                            i, tracts->positions[i].raw[axis]);
    return true;
}

bool tract_file_read(Arena *arena, const char *path, const Grid *reference, TractFile *tracts,
                     Error *error) {
    SCRATCH(scratch);
    *tracts = (TractFile){0};
    bool is_read;
    if (path_is_folder(path)) {
        is_read = trx_read_folder(arena, path, tracts, error);
    } else {
        Bytes bytes;
        if (!gzip_load(&scratch, path, &bytes, error)) return false;
        list_push(arena, &tracts->files, path);
        is_read = read_by_content(arena, bytes, reference, tracts, error);
    }
    return (is_read && check_points(tracts, error)) || fail_within(error, "%s", path);
}
