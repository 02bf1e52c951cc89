/* FreeSurfer's triangle and quad surfaces. */
#include "formats/freesurfer.h"
#include "formats/limits.h"
#include "formats/surface/surface_parsers.h"

enum { MAGIC_TRIANGLES = 0xfffffe, MAGIC_SHORT_QUADS = 0xffffff, MAGIC_FLOAT_QUADS = 0xfffffd };

static bool check_counts(const Cursor *cursor, uint64_t vertex_count, size_t vertex_size,
                         uint64_t face_count, Error *error) {
    enum { FACE_BYTES = 12 }; /* three of four bytes, or four of three */
    if (!cursor_holds(cursor, vertex_count * vertex_size + face_count * FACE_BYTES, 1))
        return fail(error, "is cut short: it holds less than its header says; copy it again");
    if (vertex_count > LIMIT_VERTICES || face_count > LIMIT_FACES)
        return fail(error, "has over %zu vertices or %zu faces; decimate it", LIMIT_VERTICES,
                    LIMIT_FACES);
    return true;
}

static void parse_positions(Arena *arena, Cursor *cursor, NumberType type, Surface *surface) {
    size_t count = 3 * (size_t)surface->vertex_count;
    float *numbers = arena_array(arena, float, count);
    cursor_floats(cursor, type, count, numbers);
    if (type == NUMBER_I16)
        for (size_t i = 0; i < count; i++) numbers[i] /= 100;
    surface->positions = (Vec3 *)numbers;
}

static bool parse_triangles(Arena *arena, Cursor *cursor, Surface *surface, Error *error) {
    cursor_line(cursor); /* who made it; most writers add a blank line */
    cursor_accept(cursor, "\n");
    surface->vertex_count = cursor_u32(cursor);
    surface->face_count = cursor_u32(cursor);
    if (!check_counts(cursor, surface->vertex_count, sizeof(Vec3), surface->face_count, error))
        return false;
    parse_positions(arena, cursor, NUMBER_F32, surface);
    surface->faces = arena_array(arena, Face, surface->face_count);
    for (uint32_t f = 0; f < surface->face_count; f++)
        for (int c = 0; c < 3; c++) surface->faces[f].corner[c] = cursor_u32(cursor);
    return true;
}

/* A lone triangle is stored as a quad with one corner twice. */
static void add_unless_degenerate(Surface *surface, uint32_t a, uint32_t b, uint32_t c) {
    if (a != b && b != c && c != a) surface->faces[surface->face_count++] = (Face){{a, b, c}};
}

/* Along the diagonal that FreeSurfer takes. */
static void split_quad(Surface *surface, const uint32_t v[4]) {
    if (lround(sqrt(1.9 * v[0]) + sqrt(3.5 * v[1])) % 2 == 0) {
        add_unless_degenerate(surface, v[0], v[1], v[3]);
        add_unless_degenerate(surface, v[2], v[3], v[1]);
    } else {
        add_unless_degenerate(surface, v[0], v[1], v[2]);
        add_unless_degenerate(surface, v[0], v[2], v[3]);
    }
}

static bool parse_quads(Arena *arena, Cursor *cursor, NumberType type, Surface *surface,
                        Error *error) {
    surface->vertex_count = (uint32_t)cursor_unsigned(cursor, 3);
    size_t quad_count = cursor_unsigned(cursor, 3);
    if (!check_counts(cursor, surface->vertex_count, 3 * number_size(type), quad_count, error))
        return false;
    parse_positions(arena, cursor, type, surface);
    surface->faces = arena_array(arena, Face, 2 * quad_count);
    for (size_t q = 0; q < quad_count; q++) {
        uint32_t corners[4];
        for (int c = 0; c < 4; c++) corners[c] = (uint32_t)cursor_unsigned(cursor, 3);
        split_quad(surface, corners);
    }
    return true;
}

/* A file of values, such as lh.curv, has the magic number of short quads. */
static bool holds_values(Cursor cursor) {
    uint64_t vertex_count = cursor_u32(&cursor);
    cursor_u32(&cursor);
    return cursor_u32(&cursor) == 1 && cursor_left(&cursor) == vertex_count * sizeof(float);
}

static bool parse_mesh(Arena *arena, Cursor *cursor, Surface *surface, Error *error) {
    switch (cursor_unsigned(cursor, 3)) {
    case MAGIC_TRIANGLES: return parse_triangles(arena, cursor, surface, error);
    case MAGIC_FLOAT_QUADS: return parse_quads(arena, cursor, NUMBER_F32, surface, error);
    case MAGIC_SHORT_QUADS:
        if (!holds_values(*cursor)) return parse_quads(arena, cursor, NUMBER_I16, surface, error);
        return fail(error, "holds a value for each vertex, like lh.curv; give a surface");
    default:
        return fail(error, "is not a FreeSurfer or GIFTI surface; if it was a link, copy the file "
                           "that it led to");
    }
}

bool freesurfer_parse_surface(Arena *arena, Bytes bytes, Surface *surface, Error *error) {
    SCRATCH(scratch);
    Cursor cursor = cursor_big_endian(bytes);
    if (!parse_mesh(arena, &cursor, surface, error)) return false;
    FreesurferTags tags = freesurfer_parse_tags(&scratch, cursor);
    if (tags.is_cut_short)
        return fail(error, "its volume geometry is cut short or damaged; copy it again");
    surface->coordinates = tags.is_scanner_space ? COORDINATES_SCANNER : COORDINATES_TKR;
    surface->has_geometry = tags.has_geometry;
    surface->geometry = tags.geometry;
    return true;
}
