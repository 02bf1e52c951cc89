/* CIFTI-2: a matrix in a NIfTI-2 file, whose XML extension says what each row and column is. Here
 * the columns are maps or times, and the rows are vertices and voxels, or parcels of them.
 * A file may have them the other way round. */
#include <stdlib.h>
#include <string.h>

#include "formats/labels/tagged_labels.h"
#include "formats/limits.h"
#include "formats/surface/surface_parsers.h"

typedef struct {
    Arena *arena;
    VertexData *data;
    uint32_t *rows[SIDE_COUNT]; /* those of the data's parts */
    size_t row_count;
    Error *error;
} Reader;

static bool fail_damaged(const Reader *reader, const char *what) {
    return fail(reader->error, "its CIFTI header has a damaged %s; write it again", what);
}

static bool has_type(const XmlElement *axis, const char *type) {
    return text_ends_with(xml_attribute(axis, "IndicesMapToDataType"), type);
}

static bool count_attribute(const XmlElement *element, const char *name, size_t most,
                            size_t *count) {
    long number;
    if (!text_to_integer(xml_attribute(element, name), &number)) return false;
    *count = (size_t)number;
    return number >= 0 && *count <= most;
}

/* Steps past the next number of a list, which must be under `end`. */
static bool next_index(const char **text, size_t end, size_t *index) {
    char *after;
    long number = strtol(*text, &after, 10);
    bool is_read = after > *text && number >= 0 && (size_t)number < end;
    *text = after;
    *index = (size_t)number;
    return is_read;
}

/* ---- Rows ---- */

static bool parse_volume(const Reader *reader, const XmlElement *volume) {
    SCRATCH(scratch);
    const XmlElement *matrix = xml_child(volume, "TransformationMatrixVoxelIndicesIJKtoXYZ");
    Grid grid = {.world_from_voxel = affine_identity()};
    TextList sizes = text_split(&scratch, xml_attribute(volume, "VolumeDimensions"), ",");
    TextList numbers = text_split(&scratch, matrix ? matrix->text : "", " \t\n");
    long exponent, size;
    bool is_read = sizes.count == 3 && numbers.count == 16 &&
                   text_to_integer(xml_attribute(matrix, "MeterExponent"), &exponent);
    for (int axis = 0; is_read && axis < 3; axis++) {
        is_read = text_to_integer(sizes.items[axis], &size) && size > 0 &&
                  (size_t)size <= LIMIT_AXIS_VOXELS;
        grid.size[axis] = is_read ? (int)size : 0;
    }
    for (int n = 0; is_read && n < 12; n++) {
        double *entry = &grid.world_from_voxel.m[n / 4][n % 4];
        is_read = text_to_number(numbers.items[n], entry);
        *entry *= pow(10, (double)exponent + 3);
    }
    reader->data->header.volume.grid = grid;
    return (is_read && grid_count(&grid) <= LIMIT_CIFTI_VOXELS && image_is_placeable(&grid)) ||
           fail_damaged(reader, "volume");
}

static bool side_of_model(const Reader *reader, const XmlElement *element, Side *side) {
    const char *structure = xml_attribute(element, "BrainStructure");
    *side = text_ends_with(structure, "_CORTEX_LEFT") ? SIDE_LEFT : SIDE_RIGHT;
    return *side == SIDE_LEFT || text_ends_with(structure, "_CORTEX_RIGHT") ||
           fail(reader->error,
                "has a surface of %.60s, which is no cerebral cortex; remove it with wb_command",
                structure);
}

static bool begin_surface(Reader *reader, const XmlElement *element) {
    Side side;
    size_t count;
    if (!side_of_model(reader, element, &side)) return false;
    if (reader->rows[side] ||
        !count_attribute(element, "SurfaceNumberOfVertices", LIMIT_VERTICES, &count) || !count)
        return fail_damaged(reader, "surface");
    reader->rows[side] = vertex_rows_empty(reader->arena, count);
    reader->data->part[side] = (VertexPart){(uint32_t)count, reader->rows[side]};
    return true;
}

/* In both, `row` moves on by `step` after each. */
static bool take_vertices(const Reader *reader, const XmlElement *owner, const char *text,
                          size_t *row, size_t step) {
    Side side;
    if (!side_of_model(reader, owner, &side)) return false;
    for (size_t vertex; *text; *row += step) {
        if (!next_index(&text, reader->data->part[side].vertex_count, &vertex) ||
            !reader->rows[side])
            return fail_damaged(reader, "list of vertices");
        reader->rows[side][vertex] = (uint32_t)*row;
    }
    return true;
}

static bool take_voxels(const Reader *reader, const XmlElement *owner, size_t *row, size_t step) {
    const Grid *grid = &reader->data->header.volume.grid;
    for (const char *text = xml_child_text(owner, "VoxelIndicesIJK"); *text; *row += step) {
        size_t at[3];
        for (int axis = 0; axis < 3; axis++)
            if (!next_index(&text, (size_t)grid->size[axis], &at[axis]))
                return fail_damaged(reader, "list of voxels");
        size_t voxel = grid_index(grid, (int)at[0], (int)at[1], (int)at[2]);
        list_push(reader->arena, &reader->data->voxels,
                  (VoxelRow){(uint32_t)voxel, (uint32_t)*row});
    }
    return true;
}

static bool parse_models(Reader *reader, const XmlElement *axis) {
    for (const XmlElement *model = xml_child(axis, "BrainModel"); model; model = xml_next(model)) {
        size_t first, count;
        if (!count_attribute(model, "IndexOffset", LIMIT_VERTICES, &first) ||
            !count_attribute(model, "IndexCount", LIMIT_VERTICES, &count))
            return fail_damaged(reader, "brain model");
        size_t row = first;
        bool is_read =
            text_ends_with(xml_attribute(model, "ModelType"), "_VOXELS")
                ? take_voxels(reader, model, &row, 1)
                : begin_surface(reader, model) &&
                      take_vertices(reader, model, xml_child_text(model, "VertexIndices"), &row, 1);
        if (!is_read) return false;
        if (row != first + count) return fail_damaged(reader, "brain model");
        if (row > reader->row_count) reader->row_count = row;
    }
    return true;
}

static bool parse_parcels(Reader *reader, const XmlElement *axis) {
    reader->data->is_parcelled = true;
    for (const XmlElement *surface = xml_child(axis, "Surface"); surface;
         surface = xml_next(surface))
        if (!begin_surface(reader, surface)) return false;
    for (const XmlElement *parcel = xml_child(axis, "Parcel"); parcel; parcel = xml_next(parcel)) {
        for (const XmlElement *list = xml_child(parcel, "Vertices"); list; list = xml_next(list))
            if (!take_vertices(reader, list, list->text, &reader->row_count, 0)) return false;
        if (!take_voxels(reader, parcel, &reader->row_count, 0)) return false;
        reader->row_count++;
    }
    return true;
}

/* ---- Columns ---- */

/* The table of labels is that of the first map. */
static bool parse_columns(const Reader *reader, const XmlElement *axis) {
    VertexData *data = reader->data;
    Image *header = &data->header;
    if (has_type(axis, "_SERIES")) {
        double step, exponent;
        if (text_equal(xml_attribute(axis, "SeriesUnit"), "SECOND") &&
            text_to_number(xml_attribute(axis, "SeriesStep"), &step) &&
            text_to_number(xml_attribute(axis, "SeriesExponent"), &exponent))
            header->frame_seconds = fmin(fmax(step * pow(10, exponent), 0), 1e9);
        return count_attribute(axis, "NumberOfSeriesPoints", LIMIT_FRAMES, &header->frame_count) ||
               fail_damaged(reader, "series");
    }
    const XmlElement *first = xml_child(axis, "NamedMap");
    int intent = has_type(axis, "_LABELS") ? IMAGE_INTENT_LABEL : 0;
    for (const XmlElement *map = first; map; map = xml_next(map))
        list_push(
            reader->arena, &data->frames,
            (AfniVolume){text_format(reader->arena, "%s", xml_child_text(map, "MapName")), intent});
    header->frame_count = data->frames.count;
    return tagged_labels_of_table(reader->arena, xml_child(first, "LabelTable"), &header->labels,
                                  reader->error);
}

static bool lists_places(const XmlElement *axis) {
    return has_type(axis, "_BRAIN_MODELS") || has_type(axis, "_PARCELS");
}

static const XmlElement *find_axis(const XmlElement *root, char dimension) {
    const XmlElement *axis = xml_child(xml_child(root, "Matrix"), "MatrixIndicesMap");
    while (axis && !strchr(xml_attribute(axis, "AppliesToMatrixDimension"), dimension))
        axis = xml_next(axis);
    return axis;
}

bool cifti_parse(Arena *arena, size_t value_count, VertexData *data, Error *error) {
    SCRATCH(scratch);
    Reader reader = {arena, data, .error = error};
    const char *text = image_extension_text(&scratch, &data->header, EXTENSION_CIFTI);
    const XmlElement *root;
    if (!text) return fail(error, "is a CIFTI file without its XML header; write it again");
    if (!xml_parse(&scratch, text, &root, error)) return false;
    if (xml_attribute(root, "Version")[0] != '2')
        return fail(error, "is CIFTI-1, which is not read; convert it with wb_command "
                           "-file-convert -cifti-version-convert");
    data->is_cifti = true;
    data->header.intent = 0;
    data->header.frame_seconds = 0;
    data->header.orientation_doubt = NULL;
    const XmlElement *axes[] = {find_axis(root, '0'), find_axis(root, '1')};
    if (!axes[0] || !axes[1]) return fail_damaged(&reader, "matrix");
    bool is_transposed = lists_places(axes[0]);
    const XmlElement *columns = axes[is_transposed], *rows = axes[!is_transposed];
    if (lists_places(columns))
        return fail(error, "is a matrix of connections, not a map; take one row of it "
                           "with wb_command, as a .dscalar.nii");
    if (!lists_places(rows))
        return fail(error, "has no vertices, voxels or parcels; give a .dscalar.nii or its like");
    const XmlElement *volume = xml_child(rows, "Volume");
    if (!parse_columns(&reader, columns) || (volume && !parse_volume(&reader, volume)) ||
        !(has_type(rows, "_PARCELS") ? parse_parcels : parse_models)(&reader, rows))
        return false;
    data->row_stride = is_transposed ? 1 : data->header.frame_count;
    data->frame_stride = is_transposed ? reader.row_count : 1;
    return reader.row_count * data->header.frame_count == value_count ||
           fail(error,
                "its CIFTI header describes %zu x %zu values, but it holds %zu; write it "
                "again",
                reader.row_count, data->header.frame_count, value_count);
}
