/* A patch is big-endian: -1, a count, and for each vertex its number and three floats. An old one
 * lacks the -1, and has shorts in hundredths of a millimetre. Vertices count from 1, and those on
 * the border are negated. */
#include "formats/surface/flat.h"

#include "common/cursor.h"
#include "formats/gzip.h"
#include "formats/limits.h"

typedef struct {
    Cursor cursor; /* at its first vertex */
    uint32_t count;
    NumberType type;
} Patch;

/* An old patch has no mark, so it is known by its size. */
static bool recognize_patch(Bytes bytes, Patch *patch) {
    Cursor cursor = cursor_big_endian(bytes);
    bool is_new = cursor_accept(&cursor, "\xff\xff\xff\xff");
    uint32_t count = cursor_u32(&cursor);
    *patch = (Patch){cursor, count, is_new ? NUMBER_F32 : NUMBER_I16};
    return is_new || cursor_left(&cursor) == count * (4 + 3 * (uint64_t)number_size(patch->type));
}

static bool parse_vertices(Patch *patch, uint32_t vertex_count, Vec3 *positions, bool *is_held,
                           Error *error) {
    Cursor *cursor = &patch->cursor;
    if (!cursor_holds(cursor, patch->count, 4 + 3 * number_size(patch->type)))
        return fail(error, "is cut short: it holds less than its header says; copy it again");
    for (uint32_t n = 0; n < patch->count; n++) {
        int64_t number = cursor_i32(cursor);
        if (number < 0) number = -number;
        if (number < 1 || number > vertex_count)
            return fail(error,
                        "has vertex %lld, but the hemisphere has %u; give a patch of this "
                        "subject and side",
                        (long long)number - 1, vertex_count);
        Vec3 point;
        cursor_floats(cursor, patch->type, 3, point.raw);
        if (!(vec3_length(point) <= LIMIT_COORDINATE_MM * (patch->type == NUMBER_I16 ? 100 : 1)))
            return fail(error, "vertex %lld lies nowhere; flatten the patch again",
                        (long long)number - 1);
        positions[number - 1] = vec3_scale(point, patch->type == NUMBER_I16 ? 0.01f : 1);
        is_held[number - 1] = true;
    }
    return true;
}

static bool parse_patch(Arena *arena, Patch patch, const Mesh *whole, Mesh *flat, Error *error) {
    SCRATCH(scratch);
    Vec3 *positions = arena_array(arena, Vec3, whole->vertex_count);
    bool *is_held = arena_array(&scratch, bool, whole->vertex_count);
    if (!parse_vertices(&patch, whole->vertex_count, positions, is_held, error)) return false;
    LIST(Face) faces = {0};
    for (uint32_t f = 0; f < whole->face_count; f++) {
        const uint32_t *corner = whole->faces[f].corner;
        if (is_held[corner[0]] && is_held[corner[1]] && is_held[corner[2]])
            list_push(arena, &faces, whole->faces[f]);
    }
    *flat = (Mesh){positions, faces.items, whole->vertex_count, (uint32_t)faces.count};
    return faces.count > 0 ||
           fail(error,
                "holds no whole face of the hemisphere; give a patch of this subject and side");
}

bool flat_read(Arena *arena, const char *path, const Mesh *whole, Mesh *flat, Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    Patch patch;
    Surface surface;
    if (!gzip_load(&scratch, path, &bytes, error)) return false;
    if (recognize_patch(bytes, &patch))
        return parse_patch(arena, patch, whole, flat, error) || fail_within(error, "%s", path);
    if (!surface_read(arena, path, &surface, error)) return false;
    *flat = (Mesh){surface.positions, surface.faces, surface.vertex_count, surface.face_count};
    return surface.vertex_count == whole->vertex_count ||
           fail(error,
                "%s: has %u vertices, but the hemisphere has %u; give a flat surface of "
                "this subject and side",
                path, surface.vertex_count, whole->vertex_count);
}
