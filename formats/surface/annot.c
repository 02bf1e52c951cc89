/* FreeSurfer's .annot: a colour for each vertex, and a table that names the colours. */
#include "formats/freesurfer.h"
#include "formats/limits.h"
#include "formats/surface/surface_parsers.h"

enum { PAIR_BYTES = 8, TAG_COLORS = 1, COLOR_BITS = 0xffffff };

static int32_t packed_color(const LabelEntry *entry) {
    return entry->color.red | entry->color.green << 8 | entry->color.blue << 16;
}

/* As in FreeSurfer, the lowest index wins a colour, and a colour in no entry is no label. */
static bool assign_vertices(Cursor pairs, SurfaceLabels *labels, Error *error) {
    SCRATCH(scratch);
    label_table_sort(&labels->table);
    LabelIndex by_color = label_index_build(&scratch, &labels->table, packed_color);
    bool *is_used = arena_array(&scratch, bool, labels->table.count);
    for (uint32_t v = 0; v < labels->vertex_count; v++) labels->vertex_entry[v] = -1;
    for (uint32_t i = 0; i < labels->vertex_count; i++) {
        uint32_t vertex = cursor_u32(&pairs);
        int32_t entry = label_index_find(&by_color, cursor_i32(&pairs) & COLOR_BITS);
        if (vertex >= labels->vertex_count)
            return fail(error, "labels vertex %u of %u; make it again", vertex,
                        labels->vertex_count);
        labels->vertex_entry[vertex] = entry;
        if (entry >= 0) is_used[entry] = true;
    }
    for (size_t i = 0; i < labels->table.count; i++) {
        int32_t first = label_index_find(&by_color, packed_color(&labels->table.items[i]));
        if ((size_t)first != i && is_used[first])
            labels->ambiguous_name = labels->table.items[first].name;
    }
    return true;
}

bool annot_parse(Arena *arena, Bytes bytes, SurfaceLabels *labels, Error *error) {
    Cursor cursor = cursor_big_endian(bytes);
    labels->vertex_count = cursor_u32(&cursor);
    Cursor pairs = cursor;
    if (labels->vertex_count > LIMIT_VERTICES ||
        !cursor_take(&cursor, labels->vertex_count, PAIR_BYTES))
        return fail(error, "is cut short, or is not an .annot or a GIFTI file; copy it again");
    if (cursor_i32(&cursor) != TAG_COLORS)
        return fail(error, "has no colour table to name its regions; write it again with one");
    if (!freesurfer_parse_color_table(arena, &cursor, &labels->table))
        return fail(error, "its colour table is cut short or damaged; copy it again");
    labels->vertex_entry = arena_array(arena, int32_t, labels->vertex_count);
    return assign_vertices(pairs, labels, error);
}
