#include "formats/surface/vertex_data.h"

#include <string.h>

#include "common/cursor.h"
#include "common/text_file.h"
#include "formats/gzip.h"
#include "formats/limits.h"
#include "formats/surface/surface_parsers.h"

uint32_t *vertex_rows_empty(Arena *arena, size_t vertex_count) {
    uint32_t *rows = arena_array(arena, uint32_t, vertex_count);
    for (size_t v = 0; v < vertex_count; v++) rows[v] = VERTEX_NO_ROW;
    return rows;
}

/* A surface of quadrangles has the same magic number, but not this size. */
static bool parse_curv(Arena *arena, Bytes bytes, VertexData *data, Error *error) {
    Cursor cursor = cursor_big_endian(bytes);
    bool has_magic = cursor_accept(&cursor, "\xff\xff\xff");
    uint32_t count = cursor_u32(&cursor);
    cursor_u32(&cursor); /* the number of faces */
    if (!has_magic || cursor_u32(&cursor) != 1 || count == 0 || count > LIMIT_VERTICES)
        return fail(error,
                    "is a surface or a patch, or is damaged; give values, such as lh.thickness");
    if (!cursor_holds(&cursor, count, sizeof(float)))
        return fail(error, "holds fewer values than its %u vertices; copy it again", count);
    float *values = arena_array(arena, float, count);
    cursor_floats(&cursor, NUMBER_F32, count, values);
    data->values = values;
    data->part[SIDE_COUNT].vertex_count = count;
    return true;
}

/* "vertex x y z value"; the value is not used. */
static bool parse_label_row(const char *line, long *vertex, Vec3 *position) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, line, " \t");
    bool is_read = words.count >= 4 && text_to_integer(words.items[0], vertex);
    for (int axis = 0; is_read && axis < 3; axis++) {
        double mm = 0;
        is_read = text_to_number(words.items[1 + axis], &mm) && fabs(mm) <= LIMIT_COORDINATE_MM;
        position->raw[axis] = is_read ? (float)mm : 0;
    }
    return is_read && *vertex < (long)LIMIT_VERTICES;
}

static bool parse_label(Arena *arena, Bytes bytes, VertexData *data, Error *error) {
    SCRATCH(scratch);
    char *rest = text_plain_spaces(text_decode(&scratch, bytes.data, bytes.size));
    LIST(uint32_t) vertices = {0};
    LIST(Vec3) positions = {0};
    long stated = -1, vertex = 0;
    uint32_t count = 0;
    size_t number = 1;
    for (char *line; (line = text_next_line(&rest)); number++) {
        line = text_trim(line);
        if (!*line || *line == '#' || (stated < 0 && text_to_integer(line, &stated))) continue;
        Vec3 position;
        if (!parse_label_row(line, &vertex, &position))
            return fail(error, "line %zu: is not a vertex's number and place; write it again",
                        number);
        if (vertex < 0)
            return fail(error, "labels voxels, not vertices; make a volume with mri_label2vol");
        list_push(&scratch, &vertices, (uint32_t)vertex);
        list_push(arena, &positions, position);
        if (vertex >= count) count = (uint32_t)vertex + 1;
    }
    if (count == 0) return fail(error, "labels no vertex; give another .label");
    if (stated != (long)vertices.count)
        return fail(error, "lists %zu vertices, which is not the number at its top; copy it again",
                    vertices.count);
    uint32_t *rows = vertex_rows_empty(arena, count);
    for (uint32_t row = 0; row < vertices.count; row++) rows[vertices.items[row]] = row;
    static const float inside = 1;
    data->values = &inside;
    data->row_stride = 0;
    data->part[SIDE_COUNT] = (VertexPart){count, rows};
    data->label_positions = positions.items;
    return true;
}

/* Each vertex has its region's place in the table, counted from 1. */
static bool parse_annot(Arena *arena, Bytes bytes, VertexData *data, Error *error) {
    SCRATCH(scratch);
    SurfaceLabels labels = {0};
    if (!annot_parse(&scratch, bytes, &labels, error)) return false;
    float *values = arena_array(arena, float, labels.vertex_count);
    for (uint32_t v = 0; v < labels.vertex_count; v++)
        values[v] = (float)(labels.vertex_entry[v] + 1);
    data->values = values;
    data->header.intent = IMAGE_INTENT_LABEL;
    data->part[SIDE_COUNT].vertex_count = labels.vertex_count;
    return labels.vertex_count || fail(error, "labels no vertex; give another .annot");
}

static bool read_image(Arena *arena, const char *path, VertexData *data, Error *error) {
    size_t count;
    if (!image_read_list(arena, path, &data->header, &data->values, &count, error)) return false;
    if (image_is_cifti(&data->header))
        return cifti_parse(arena, count, data, error) || fail_within(error, "%s", path);
    data->frame_stride = count / data->header.frame_count;
    data->part[SIDE_COUNT].vertex_count = (uint32_t)data->frame_stride;
    return data->frame_stride <= LIMIT_VERTICES ||
           fail(error, "%s: has over %zu vertices; decimate it", path, LIMIT_VERTICES);
}

typedef enum {
    FORMAT_NONE,
    FORMAT_CURV,
    FORMAT_LABEL,
    FORMAT_ANNOT,
    FORMAT_GIFTI,
    FORMAT_IMAGE
} Format;

static Format format_of(const char *path) {
    SCRATCH(scratch);
    GzipStream *stream;
    uint8_t start[512];
    Cursor cursor = {.bytes.data = start};
    if (!gzip_open(&scratch, path, &stream, &(Error){0}) ||
        !gzip_read(stream, 0, start, sizeof start, &cursor.bytes.size, &(Error){0}))
        return FORMAT_NONE;
    if (cursor_accept(&cursor, "\xff\xff")) return FORMAT_CURV; /* or a surface, to be refused */
    if (gifti_recognize(cursor.bytes) &&
        strstr(text_copy(&scratch, (const char *)start, cursor.bytes.size), "GIFTI"))
        return FORMAT_GIFTI;
    if (cursor_accept(&cursor, "#!ascii") || path_has_extension(path, ".label"))
        return FORMAT_LABEL;
    if (path_has_extension(path, ".annot")) return FORMAT_ANNOT;
    return image_is_list(path) ? FORMAT_IMAGE : FORMAT_NONE;
}

bool vertex_data_recognize(const char *path) {
    return format_of(path) != FORMAT_NONE;
}

bool vertex_data_read(Arena *arena, const char *path, VertexData *data, Error *error) {
    SCRATCH(scratch);
    *data = (VertexData){.header = {.frame_count = 1, .description = ""}, .row_stride = 1};
    Format format = format_of(path);
    if (format == FORMAT_IMAGE) return read_image(arena, path, data, error);
    Bytes bytes;
    if (!gzip_load(&scratch, path, &bytes, error)) return false;
    list_push(arena, &data->header.files, text_format(arena, "%s", path));
    bool is_read = format == FORMAT_CURV    ? parse_curv(arena, bytes, data, error)
                   : format == FORMAT_LABEL ? parse_label(arena, bytes, data, error)
                   : format == FORMAT_ANNOT ? parse_annot(arena, bytes, data, error)
                   : format == FORMAT_GIFTI
                       ? gifti_parse_data(arena, bytes, path_folder(&scratch, path), data, error)
                       : fail(error, "holds no values for vertices; give such a file");
    return is_read || fail_within(error, "%s", path);
}
