/* MRtrix's .tck: a header of "key: value" lines, then points in world millimetres. A point of NaN
 * ends a streamline, and one of infinities ends the file. The header's count is not used: it is
 * optional, and some writers put the number of attempts there. */
#include <string.h>
#include <strings.h>

#include "common/cursor.h"
#include "formats/tracts/readers.h"

typedef struct {
    const char *datatype, *file;
} TckHeader;

/* Values may run over several lines, and some files lack the END: the data's start also ends it. */
static TckHeader read_header(Arena *arena, Cursor *cursor, long *data_offset) {
    TckHeader header = {0};
    *data_offset = -1;
    while (cursor_left(cursor) > 0 && (*data_offset < 0 || cursor->at < (size_t)*data_offset)) {
        Bytes bytes = cursor_line(cursor);
        char *line = text_trim(text_copy(arena, (const char *)bytes.data, bytes.size));
        if (text_equal(line, "END")) break;
        char *colon = strchr(line, ':');
        if (!colon) continue;
        *colon = '\0';
        char *key = text_trim(line), *value = text_trim(colon + 1);
        if (strcasecmp(key, "datatype") == 0) header.datatype = value;
        if (strcasecmp(key, "file") != 0) continue;
        header.file = value;
        if (value[0] != '.' || !text_to_integer(text_trim(value + 1), data_offset))
            *data_offset = -1;
    }
    return header;
}

static bool choose_type(const char *datatype, Cursor *cursor, NumberType *type, Error *error) {
    static const char *const names[] = {"Float32LE", "Float32BE", "Float32",
                                        "Float64LE", "Float64BE", "Float64"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcasecmp(datatype, names[i]) != 0) continue;
        *type = i < 3 ? NUMBER_F32 : NUMBER_F64;
        cursor->big_endian = text_ends_with(datatype, "BE");
        return true;
    }
    return fail(error, "has the datatype \"%.40s\"; convert it to Float32 with tckedit", datatype);
}

/* Closes the gaps that the markers leave, in place. */
static bool split_at_markers(Arena *arena, Vec3 *points, size_t count, TractFile *tracts,
                             Error *error) {
    OffsetList offsets = {0};
    list_push(arena, &offsets, 0);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        Vec3 point = points[i];
        bool ends_file = isinf(point.x) && isinf(point.y) && isinf(point.z);
        if (ends_file || (isnan(point.x) && isnan(point.y) && isnan(point.z)))
            end_streamline(arena, &offsets, kept);
        else
            points[kept++] = point;
        if (!ends_file) continue;
        tracts->positions = points;
        tracts->offsets = offsets.items;
        tracts->count = (uint32_t)(offsets.count - 1);
        return true;
    }
    return fail(error, "is cut short after %zu streamlines; copy it again, or mend it with tckedit",
                offsets.count - 1);
}

bool tck_read(Arena *arena, Bytes bytes, TractFile *tracts, Error *error) {
    SCRATCH(scratch);
    Cursor cursor = cursor_little_endian(bytes);
    long data_offset;
    TckHeader header = read_header(&scratch, &cursor, &data_offset);
    if (header.file && data_offset < (long)strlen("mrtrix tracks"))
        return fail(error,
                    "has its points at \"%.40s\", not within itself; rewrite it with tckedit",
                    header.file);
    if (header.file) cursor_seek(&cursor, (uint64_t)data_offset);

    NumberType type;
    if (!choose_type(header.datatype ? header.datatype : "Float32LE", &cursor, &type, error))
        return false;
    size_t count = cursor_left(&cursor) / (3 * number_size(type));
    Vec3 *points = arena_array(arena, Vec3, count);
    cursor_floats(&cursor, type, 3 * count, (float *)points);
    return split_at_markers(arena, points, count, tracts, error);
}
