/* GIFTI surfaces, labels and values. Arrays are picked by their intent, since their order varies.
 */
#include <nifti1.h>
#include <string.h>

#include "common/text_file.h"
#include "formats/freesurfer.h"
#include "formats/labels/tagged_labels.h"
#include "formats/limits.h"
#include "formats/surface/gifti_array.h"
#include "formats/surface/surface_parsers.h"

bool gifti_recognize(Bytes bytes) {
    return xml_recognize((const char *)bytes.data, bytes.size);
}

static bool parse_document(Arena *arena, Bytes bytes, const XmlElement **root, Error *error) {
    SCRATCH(scratch);
    return xml_parse(arena, text_decode(&scratch, bytes.data, bytes.size), root, error);
}

static const XmlElement *find_array(const XmlElement *root, const char *intent) {
    const XmlElement *array = xml_child(root, "DataArray");
    while (array && !text_equal(xml_attribute(array, "Intent"), intent)) array = xml_next(array);
    return array;
}

static const char *metadata_text(const XmlElement *element, const char *key) {
    const XmlElement *item = xml_child(xml_child(element, "MetaData"), "MD");
    while (item && !text_equal(xml_child_text(item, "Name"), key)) item = xml_next(item);
    return xml_child_text(item, "Value");
}

static bool metadata_number(const XmlElement *array, const char *key, double *number) {
    return text_to_number(metadata_text(array, key), number);
}

/* The 18 numbers that mris_convert copies from a surface's trailer. */
static bool parse_geometry(const XmlElement *points, Grid *grid) {
    SCRATCH(scratch);
    static const char *const sizes[] = {"VolGeomWidth", "VolGeomHeight", "VolGeomDepth"};
    VolumeGeometry geometry;
    bool is_whole = true;
    for (int i = 0; i < 3; i++) {
        const char *edge = text_format(&scratch, "VolGeom%csize", "XYZ"[i]);
        is_whole &= metadata_number(points, sizes[i], &geometry.size[i]);
        is_whole &= metadata_number(points, edge, &geometry.voxel_mm[i]);
        for (int vector = 0; vector < 4; vector++) {
            const char *key = text_format(&scratch, "VolGeom%c_%c", "XYZC"[vector], "RAS"[i]);
            double *numbers = vector < 3 ? geometry.axis[vector] : geometry.center;
            is_whole &= metadata_number(points, key, &numbers[i]);
        }
    }
    return is_whole && freesurfer_grid(&geometry, grid);
}

/* The matrix beside DataSpace is never applied: depending on the writer it leads to scanner space,
 * back from it, or to MNI305. The HCP's pipeline moves its surfaces with Workbench. */
static void parse_space(const XmlElement *root, const XmlElement *points, Surface *surface) {
    const char *space =
        xml_child_text(xml_child(points, "CoordinateSystemTransformMatrix"), "DataSpace");
    bool is_moved = strstr(metadata_text(root, "ProgramProvenance"), "Workbench") ||
                    strstr(metadata_text(root, "Provenance"), "wb_command") ||
                    text_equal(space, "NIFTI_XFORM_MNI_152");
    surface->has_geometry = parse_geometry(points, &surface->geometry);
    surface->coordinates = text_equal(space, "NIFTI_XFORM_SCANNER_ANAT") ? COORDINATES_SCANNER
                           : surface->has_geometry && !is_moved          ? COORDINATES_LIKELY_TKR
                                                                : COORDINATES_LIKELY_SCANNER;
}

static void note_data_file(Arena *arena, const GiftiArray *array, TextList *files) {
    if (array->data_file) list_push(arena, files, text_format(arena, "%s", array->data_file));
}

static void take_mesh(Arena *arena, const GiftiArray *points, const GiftiArray *triangles,
                      Surface *surface) {
    surface->vertex_count = (uint32_t)points->rows;
    surface->positions = arena_array(arena, Vec3, points->rows);
    for (size_t i = 0; i < 3 * points->rows; i++)
        surface->positions[i / 3].raw[i % 3] = (float)points->values[i];
    surface->face_count = (uint32_t)triangles->rows;
    surface->faces = arena_array(arena, Face, triangles->rows);
    for (size_t i = 0; i < 3 * triangles->rows; i++) {
        double index = triangles->values[i];
        surface->faces[i / 3].corner[i % 3] =
            index >= 0 && index < UINT32_MAX ? (uint32_t)index : UINT32_MAX;
    }
}

bool gifti_parse_surface(Arena *arena, Bytes bytes, const char *folder, Surface *surface,
                         Error *error) {
    SCRATCH(scratch);
    const XmlElement *root;
    if (!parse_document(&scratch, bytes, &root, error)) return false;
    const XmlElement *point_set = find_array(root, "NIFTI_INTENT_POINTSET");
    const XmlElement *triangle_set = find_array(root, "NIFTI_INTENT_TRIANGLE");
    if (!point_set || !triangle_set)
        return fail(error, "has no %s; give a surface, such as a .surf.gii",
                    point_set ? "triangles" : "points");

    GiftiArray points, triangles;
    if (!gifti_array_decode(&scratch, point_set, folder, &points, error) ||
        !gifti_array_decode(&scratch, triangle_set, folder, &triangles, error))
        return false;
    if (points.columns != 3 || triangles.columns != 3)
        return fail(error, "its points or triangles are not rows of three; write it again");
    if (points.rows > LIMIT_VERTICES)
        return fail(error, "has over %zu vertices; decimate it", LIMIT_VERTICES);
    take_mesh(arena, &points, &triangles, surface);
    note_data_file(arena, &points, &surface->data_files);
    note_data_file(arena, &triangles, &surface->data_files);
    parse_space(root, point_set, surface);
    return true;
}

static bool parse_label_table(Arena *arena, const XmlElement *root, LabelTable *table,
                              Error *error) {
    if (!tagged_labels_of_table(arena, xml_child(root, "LabelTable"), table, error)) return false;
    if (table->count > LIMIT_LABELS)
        return fail(error, "has over %zu labels; give a parcellation", LIMIT_LABELS);
    return table->count || fail(error, "has no table of labels; give a .label.gii or an .annot");
}

bool gifti_parse_labels(Arena *arena, Bytes bytes, const char *folder, SurfaceLabels *labels,
                        Error *error) {
    SCRATCH(scratch);
    const XmlElement *root;
    if (!parse_document(&scratch, bytes, &root, error) ||
        !parse_label_table(arena, root, &labels->table, error))
        return false;
    const XmlElement *key_set = find_array(root, "NIFTI_INTENT_LABEL");
    if (!key_set) return fail(error, "has no array of labels; give a .label.gii or an .annot");
    GiftiArray keys;
    if (!gifti_array_decode(&scratch, key_set, folder, &keys, error)) return false;

    note_data_file(arena, &keys, &labels->data_files);
    LabelIndex by_key = label_index_build(&scratch, &labels->table, label_entry_id);
    labels->vertex_count = (uint32_t)keys.rows;
    labels->vertex_entry = arena_array(arena, int32_t, keys.rows);
    for (size_t v = 0; v < keys.rows; v++) {
        double key = keys.values[v * keys.columns];
        labels->vertex_entry[v] =
            fabs(key) < INT32_MAX ? label_index_find(&by_key, (int32_t)lround(key)) : -1;
    }
    return true;
}

/* ---- Values ---- */

static bool holds_values(const XmlElement *array) {
    const char *intent = xml_attribute(array, "Intent");
    return !text_ends_with(intent, "_POINTSET") && !text_ends_with(intent, "_TRIANGLE");
}

static int intent_of(const XmlElement *array) {
    static const struct {
        const char *ending;
        int code;
    } intents[] = {{"_TTEST", NIFTI_INTENT_TTEST},         {"_FTEST", NIFTI_INTENT_FTEST},
                   {"_ZSCORE", NIFTI_INTENT_ZSCORE},       {"_PVAL", NIFTI_INTENT_PVAL},
                   {"_LOG10PVAL", NIFTI_INTENT_LOG10PVAL}, {"_CORREL", NIFTI_INTENT_CORREL},
                   {"_ESTIMATE", NIFTI_INTENT_ESTIMATE},   {"_LABEL", NIFTI_INTENT_LABEL}};
    for (size_t n = 0; n < COUNT_OF(intents); n++)
        if (text_ends_with(xml_attribute(array, "Intent"), intents[n].ending))
            return intents[n].code;
    return 0;
}

/* FreeSurfer names an array by its file's path, which is not kept. */
static AfniVolume describe_array(Arena *arena, const XmlElement *array) {
    const char *name = metadata_text(array, "Name");
    AfniVolume frame = {strpbrk(name, "/\\") ? "" : text_format(arena, "%s", name),
                        intent_of(array)};
    metadata_number(array, "intent_p1", &frame.parameters[0]);
    metadata_number(array, "intent_p2", &frame.parameters[1]);
    return frame;
}

/* The format gives it no unit. FreeSurfer writes milliseconds, and AFNI seconds. */
static double time_step_seconds(const XmlElement *root) {
    const double longest_seconds = 50;
    double step;
    if (!metadata_number(xml_child(root, "DataArray"), "TimeStep", &step) &&
        !metadata_number(root, "TimeStep", &step))
        return 0;
    return step < 0 || step > 1e9 ? 0 : step < longest_seconds ? step : step / 1e3;
}

/* SPM gives the mesh's file as its SurfaceID, where others give a number. */
static const char *surface_path_of(Arena *arena, const XmlElement *root) {
    char *path = text_format(arena, "%s", metadata_text(root, "SurfaceID"));
    for (char *c = path; (c = strchr(c, '\\'));) *c = '/';
    return path_has_extension(path, ".gii") ? path : NULL;
}

/* CAT12's analysis of one hemisphere tells it only by the name of its mesh. */
static Side side_of_document(const XmlElement *root, const char *surface_path) {
    const char *key = "AnatomicalStructurePrimary", *structure = metadata_text(root, key);
    if (!*structure) structure = metadata_text(xml_child(root, "DataArray"), key);
    const char *mesh = surface_path && !*structure ? path_name(surface_path) : "";
    if (text_equal(structure, "CortexLeft") || text_starts_with(mesh, "lh.")) return SIDE_LEFT;
    return text_equal(structure, "CortexRight") || text_starts_with(mesh, "rh.") ? SIDE_RIGHT
                                                                                 : SIDE_COUNT;
}

typedef LIST(float) Values;

/* Each column is a frame. */
static bool take_array(Arena *arena, const XmlElement *element, const char *folder, Values *values,
                       VertexData *data, Error *error) {
    SCRATCH(scratch);
    GiftiArray array;
    if (!gifti_array_decode(&scratch, element, folder, &array, error)) return false;
    if (array.rows == 1) array = (GiftiArray){array.values, array.columns, 1, array.data_file};
    if (array.rows == 0 || array.rows > LIMIT_VERTICES ||
        values->count + array.rows * array.columns > LIMIT_VERTEX_VALUES ||
        data->frames.count + array.columns > LIMIT_FRAMES)
        return fail(error, "has an empty array, or is beyond the limits; write it again");
    if (values->count && array.rows != data->frame_stride)
        return fail(error, "has arrays of %zu and of %zu values; give each a file of its own",
                    data->frame_stride, array.rows);
    if (array.data_file && !texts_contain(data->header.files, array.data_file))
        note_data_file(arena, &array, &data->header.files);
    data->frame_stride = array.rows;
    AfniVolume frame = describe_array(arena, element);
    for (size_t column = 0; column < array.columns; column++) {
        list_push(arena, &data->frames, frame);
        for (size_t row = 0; row < array.rows; row++)
            list_push(arena, values, (float)array.values[row * array.columns + column]);
    }
    return true;
}

bool gifti_parse_data(Arena *arena, Bytes bytes, const char *folder, VertexData *data,
                      Error *error) {
    SCRATCH(scratch);
    const XmlElement *root;
    if (!parse_document(&scratch, bytes, &root, error)) return false;
    if (find_array(root, "NIFTI_INTENT_NODE_INDEX"))
        return fail(error, "has values for only some vertices, and does not say of how many; "
                           "write it with all, as ConvertDset -pad_to_node does");
    Values values = {0};
    for (const XmlElement *array = xml_child(root, "DataArray"); array; array = xml_next(array))
        if (holds_values(array) && !take_array(arena, array, folder, &values, data, error))
            return false;
    if (!values.count)
        return fail(error, "is a surface without values; give a .func.gii or a .shape.gii");
    data->values = values.items;
    data->header.frame_count = data->frames.count;
    data->header.frame_seconds = time_step_seconds(root);
    data->surface_path = surface_path_of(arena, root);
    data->part[side_of_document(root, data->surface_path)].vertex_count =
        (uint32_t)data->frame_stride;
    return true;
}
