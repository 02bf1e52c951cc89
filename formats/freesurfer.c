#include "formats/freesurfer.h"

#include "formats/limits.h"

static Affine matrix_of(const VolumeGeometry *geometry) {
    Affine matrix = affine_identity();
    for (int row = 0; row < 3; row++) {
        matrix.m[row][3] = geometry->center[row];
        for (int axis = 0; axis < 3; axis++) {
            matrix.m[row][axis] = geometry->axis[axis][row] * geometry->voxel_mm[axis];
            matrix.m[row][3] -= matrix.m[row][axis] * geometry->size[axis] / 2;
        }
    }
    return matrix;
}

static Affine tkr_from_voxel(const Grid *grid) {
    VolumeGeometry geometry = {.axis = CONFORMED_AXES};
    const double(*m)[4] = grid->world_from_voxel.m;
    for (int axis = 0; axis < 3; axis++) {
        geometry.size[axis] = grid->size[axis];
        geometry.voxel_mm[axis] = hypot(hypot(m[0][axis], m[1][axis]), m[2][axis]);
    }
    return matrix_of(&geometry);
}

bool freesurfer_grid(const VolumeGeometry *geometry, Grid *grid) {
    grid->world_from_voxel = matrix_of(geometry);
    for (int axis = 0; axis < 3; axis++) {
        if (!(geometry->size[axis] >= 1 && geometry->size[axis] <= LIMIT_AXIS_VOXELS)) return false;
        grid->size[axis] = (int)geometry->size[axis];
    }
    return affine_is_valid(grid->world_from_voxel) && affine_is_valid(tkr_from_voxel(grid));
}

Affine freesurfer_scanner_from_tkr(const Grid *grid) {
    return affine_multiply(grid->world_from_voxel, affine_inverse(tkr_from_voxel(grid)));
}

/* The numbers of the next line that is not blank, if it starts with `key`. */
static bool parse_keyed_line(Cursor *cursor, const char *key, double *numbers, size_t count) {
    SCRATCH(scratch);
    TextList words = {0};
    while (!words.count && cursor_left(cursor)) {
        Bytes line = cursor_line(cursor);
        words =
            text_split(&scratch, text_copy(&scratch, (const char *)line.data, line.size), " \t=");
    }
    if (words.count <= count || !text_equal(words.items[0], key)) return false;
    for (size_t i = 0; i < count; i++)
        if (!text_to_number(words.items[i + 1], &numbers[i])) return false;
    return true;
}

static bool parse_geometry_lines(Cursor *cursor, VolumeGeometry *geometry, double *valid) {
    return parse_keyed_line(cursor, "valid", valid, 1) &&
           parse_keyed_line(cursor, "filename", NULL, 0) &&
           parse_keyed_line(cursor, "volume", geometry->size, 3) &&
           parse_keyed_line(cursor, "voxelsize", geometry->voxel_mm, 3) &&
           parse_keyed_line(cursor, "xras", geometry->axis[0], 3) &&
           parse_keyed_line(cursor, "yras", geometry->axis[1], 3) &&
           parse_keyed_line(cursor, "zras", geometry->axis[2], 3) &&
           parse_keyed_line(cursor, "cras", geometry->center, 3);
}

bool freesurfer_parse_geometry(Cursor *cursor, Grid *grid) {
    VolumeGeometry geometry;
    double valid;
    return parse_geometry_lines(cursor, &geometry, &valid) && valid != 0 &&
           freesurfer_grid(&geometry, grid);
}

static LabelEntry parse_color_entry(Arena *arena, Cursor *cursor, int32_t id) {
    LabelEntry entry = {.id = id, .has_color = true};
    entry.name = cursor_text(cursor, arena, cursor_u32(cursor));
    entry.color.red = (uint8_t)cursor_u32(cursor);
    entry.color.green = (uint8_t)cursor_u32(cursor);
    entry.color.blue = (uint8_t)cursor_u32(cursor);
    cursor_u32(cursor); /* transparency */
    return entry;
}

bool freesurfer_parse_color_table(Arena *arena, Cursor *cursor, LabelTable *table) {
    enum { VERSION_2 = -2 };
    int32_t count = cursor_i32(cursor);
    bool has_indices = count == VERSION_2;
    if (has_indices) cursor_i32(cursor);        /* the number of slots, some of them empty */
    cursor_take(cursor, cursor_u32(cursor), 1); /* the path of its source */
    if (has_indices) count = cursor_i32(cursor);
    if (count < 0 || (size_t)count > LIMIT_LABELS) return false;

    LabelTable entries = {0};
    for (int32_t i = 0; i < count && !cursor->overrun; i++) {
        int32_t id = has_indices ? cursor_i32(cursor) : i;
        list_push(arena, &entries, parse_color_entry(arena, cursor, id));
    }
    if (!cursor->overrun) *table = entries;
    return !cursor->overrun;
}

/* The tags that have no 64-bit length. */
enum { TAG_END = 0, TAG_COLORS = 1, TAG_REAL_RAS = 2, TAG_GEOMETRY = 20, TAG_OLD_TRANSFORM = 30 };

/* A file cut within the last line would give a wrong centre, so that line needs its end. */
static bool parse_geometry_tag(Cursor *cursor, FreesurferTags *tags) {
    VolumeGeometry geometry;
    double valid = 1;
    bool is_whole = parse_geometry_lines(cursor, &geometry, &valid) &&
                    cursor->bytes.data[cursor->at - 1] == '\n';
    tags->is_cut_short = !is_whole && valid != 0;
    tags->has_geometry = is_whole && valid != 0 && freesurfer_grid(&geometry, &tags->geometry);
    return is_whole;
}

FreesurferTags freesurfer_parse_tags(Arena *arena, Cursor cursor) {
    FreesurferTags tags = {0};
    for (bool more = true; more;) {
        switch (cursor_i32(&cursor)) {
        case TAG_END: more = false; break;
        case TAG_COLORS: more = freesurfer_parse_color_table(arena, &cursor, &tags.colors); break;
        case TAG_REAL_RAS:
            tags.is_scanner_space = cursor_i32(&cursor) != 0;
            tags.is_cut_short = cursor.overrun;
            break;
        case TAG_GEOMETRY: more = parse_geometry_tag(&cursor, &tags); break;
        case TAG_OLD_TRANSFORM: cursor_take(&cursor, cursor_u32(&cursor), 1); break;
        default: cursor_take(&cursor, cursor_unsigned(&cursor, 8), 1);
        }
    }
    return tags;
}
