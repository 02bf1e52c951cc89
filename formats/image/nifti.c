/* The headers of NIfTI-1, NIfTI-2 and their ancestor Analyze 7.5, read as SPM reads them.
 * nifti_clib gives only the layouts and the quaternion: its own reader turns NaN into 0, and drops
 * Analyze's origin and scale. */
#include <nifti2_io.h>
#include <string.h>

#include "formats/image/image_header.h"

enum { NIFTI1_BYTES = 348, NIFTI2_BYTES = 540, EXTENSION_FLAG_BYTES = 4, DESCRIPTION_BYTES = 80 };

_Static_assert(sizeof(nifti_1_header) == NIFTI1_BYTES && sizeof(nifti_2_header) == NIFTI2_BYTES,
               "the structs have no padding, so their offsets are the file's");

/* SPM's own uses of an Analyze header. */
enum { ANALYZE_ORIGIN_AT = 253, SPM_INT8 = 130, SPM_UINT16 = 132, SPM_UINT32 = 136 };

typedef struct {
    Cursor cursor;
    int version; /* 0 is Analyze */
} Header;

typedef struct {
    size_t offset;
    NumberType type;
} Field;

/* Left to itself, clang-format puts each case's type before the next case. */
// clang-format off
#define TYPE_OF(value) _Generic(value, char: NUMBER_U8, int16_t: NUMBER_I16, int32_t: NUMBER_I32, \
                                       int64_t: NUMBER_I64, float: NUMBER_F32, double: NUMBER_F64)
// clang-format on
#define FIELD_OF(Struct, name) ((Field){offsetof(Struct, name), TYPE_OF((Struct){0}.name)})

/* The number `index` places after a field, which has the same name in both versions. */
#define NUMBERS(header, name, index)                                                               \
    field_number(header, FIELD_OF(nifti_1_header, name), FIELD_OF(nifti_2_header, name), index)
#define NUMBER(header, name) NUMBERS(header, name, 0)

static double field_number(Header *header, Field first, Field second, int index) {
    Field field = header->version == 2 ? second : first;
    cursor_seek(&header->cursor, field.offset + (size_t)index * number_size(field.type));
    return cursor_number(&header->cursor, field.type);
}

static bool has_magic(Cursor cursor, size_t offset, const char *magic) {
    return cursor_accept(cursor_seek(&cursor, offset), magic);
}

/* The header's own size gives the byte order. Some Analyze writers got that wrong, so SPM goes by
 * the number of dimensions. */
static bool open_header(Bytes bytes, Header *header) {
    for (int attempt = 0; attempt < 4; attempt++) {
        *header = (Header){.cursor = {.bytes = bytes, .big_endian = attempt % 2}};
        int32_t size = cursor_i32(&header->cursor);
        size_t magic_at = offsetof(nifti_1_header, magic);
        if (has_magic(header->cursor, magic_at, "n+1") ||
            has_magic(header->cursor, magic_at, "ni1"))
            header->version = 1;
        if (size == NIFTI2_BYTES) header->version = 2;
        if (size == NIFTI1_BYTES || size == NIFTI2_BYTES) return true;
        double rank = NUMBER(header, dim[0]), bits = NUMBER(header, bitpix);
        if (attempt >= 2 && rank >= 3 && rank <= 7 && bits >= 8 && fmod(64, bits) == 0) return true;
    }
    return false;
}

bool nifti_recognize(Bytes header) {
    return open_header(header, &(Header){0});
}

static bool parse_type(Header *header, NumberType *type, Error *error) {
    static const struct {
        int code;
        NumberType type;
    } types[] = {{DT_UINT8, NUMBER_U8},   {DT_INT8, NUMBER_I8},    {SPM_INT8, NUMBER_I8},
                 {DT_INT16, NUMBER_I16},  {DT_UINT16, NUMBER_U16}, {SPM_UINT16, NUMBER_U16},
                 {DT_INT32, NUMBER_I32},  {DT_UINT32, NUMBER_U32}, {SPM_UINT32, NUMBER_U32},
                 {DT_INT64, NUMBER_I64},  {DT_UINT64, NUMBER_U64}, {DT_FLOAT32, NUMBER_F32},
                 {DT_FLOAT64, NUMBER_F64}};
    int code = (int)NUMBER(header, datatype);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        *type = types[i].type;
        if (types[i].code == code) return true;
    }
    return fail(error, "has voxels of type %s (%d), which is not read; save it as float32",
                nifti_datatype_string(code), code);
}

static double nifti1_number(Header *header, Field field) {
    return field_number(header, field, field, 0);
}

static bool parse_sizes(Header *header, VoxelLayout *layout, Error *error) {
    double rank = NUMBER(header, dim[0]), frames = 1;
    if (rank < 1 || rank > 7) return fail(error, "claims %g dimensions; write it again", rank);
    for (int axis = 0; axis < 7; axis++) {
        double size = axis < rank ? NUMBERS(header, dim[1], axis) : 1;
        if (axis < 3)
            layout->size[axis] = (int64_t)fmin(size, INT32_MAX);
        else if (size != 0)
            frames *= size;
    }
    /* FreeSurfer keeps a row that is too long for NIfTI-1 in a field that is otherwise unused. */
    if (header->version == 1 && layout->size[0] == -1)
        layout->size[0] = (int64_t)nifti1_number(header, FIELD_OF(nifti_1_header, glmin));
    layout->frame_count = (int64_t)fmax(0, fmin(frames, INT32_MAX));
    return true;
}

static bool parse_offset(Header *header, VoxelLayout *layout, Error *error) {
    double offset = NUMBER(header, vox_offset);
    if (!(offset >= 0 && offset < 0x1p62))
        return fail(error, "puts its voxels at byte %g; write it again", offset);
    layout->offset = (uint64_t)offset;
    size_t magic_at =
        header->version == 2 ? offsetof(nifti_2_header, magic) : offsetof(nifti_1_header, magic);
    layout->is_pair = header->version == 0 || !has_magic(header->cursor, magic_at, "n+");

    size_t flag_at = header->version == 2 ? NIFTI2_BYTES : NIFTI1_BYTES;
    size_t end = flag_at + EXTENSION_FLAG_BYTES;
    Cursor flag = header->cursor; /* a pair's header may end before the flag */
    bool is_extended = header->version != 0 && cursor_u8(cursor_seek(&flag, flag_at)) != 0;
    if (is_extended) layout->extensions_offset = end;
    if (layout->is_pair) return true;

    if (layout->offset < end) layout->offset = end;
    if (!is_extended) layout->text_offset = end;
    return true;
}

/* Without a scale, SPM2 maps the stored range onto the calibrated one. */
static void scale_from_ranges(Header *header, VoxelLayout *layout) {
    double stored_low = nifti1_number(header, FIELD_OF(nifti_1_header, glmin));
    double stored_range = nifti1_number(header, FIELD_OF(nifti_1_header, glmax)) - stored_low;
    double low = NUMBER(header, cal_min), slope = (NUMBER(header, cal_max) - low) / stored_range;
    if (!isfinite(slope) || slope == 0) return;
    layout->slope = slope;
    layout->intercept = low - slope * stored_low;
}

static void parse_scale(Header *header, VoxelLayout *layout) {
    double slope = NUMBER(header, scl_slope), intercept = NUMBER(header, scl_inter);
    bool is_scaled = isfinite(slope) && slope != 0;
    layout->slope = is_scaled ? slope : 1;
    layout->intercept = is_scaled && isfinite(intercept) ? intercept : 0;
    if (!is_scaled && header->version == 0) scale_from_ranges(header, layout);
}

static double voxel_edge(Header *header, int axis) {
    double edge = NUMBERS(header, pixdim[1], axis);
    return isfinite(edge) && edge != 0 ? edge : 1;
}

static Affine sform_of(Header *header) {
    Affine sform = affine_identity();
    for (int i = 0; i < 12; i++) sform.m[i / 4][i % 4] = NUMBERS(header, srow_x[0], i);
    return sform;
}

static bool has_negative_edge(Header *header) {
    return voxel_edge(header, 0) < 0 || voxel_edge(header, 1) < 0 || voxel_edge(header, 2) < 0;
}

/* The standard allows no negative edge. nifti_clib would take 1 mm for it; nibabel takes its size.
 */
static Affine qform_of(Header *header) {
    nifti_dmat44 matrix = nifti_quatern_to_dmat44(
        NUMBER(header, quatern_b), NUMBER(header, quatern_c), NUMBER(header, quatern_d),
        NUMBER(header, qoffset_x), NUMBER(header, qoffset_y), NUMBER(header, qoffset_z),
        fabs(voxel_edge(header, 0)), fabs(voxel_edge(header, 1)), fabs(voxel_edge(header, 2)),
        NUMBER(header, pixdim[0]) < 0 ? -1 : 1);
    Affine qform;
    memcpy(qform.m, matrix.m, sizeof qform.m);
    return qform;
}

/* SPM's reading of a header without a matrix: x runs from right to left, and the origin is the
 * voxel that an Analyze header names, counting from 1, or else the centre. */
static Affine matrix_from_origin(Header *header, const VoxelLayout *layout) {
    double origin[3] = {0};
    cursor_seek(&header->cursor, ANALYZE_ORIGIN_AT);
    for (int axis = 0; axis < 3 && header->version == 0; axis++)
        origin[axis] = cursor_i16(&header->cursor);
    bool has_origin = origin[0] != 0 || origin[1] != 0 || origin[2] != 0;

    Affine matrix = affine_identity();
    for (int axis = 0; axis < 3; axis++) {
        double edge = axis == 0 ? -fabs(voxel_edge(header, 0)) : voxel_edge(header, axis);
        matrix.m[axis][axis] = edge;
        matrix.m[axis][3] =
            edge * (1 - (has_origin ? origin[axis] : (layout->size[axis] + 1) / 2.0));
    }
    return matrix;
}

static Affine choose_matrix(Header *header, const VoxelLayout *layout, Image *image) {
    int sform_code = (int)NUMBER(header, sform_code), qform_code = (int)NUMBER(header, qform_code);
    Affine sform = sform_of(header), qform = qform_of(header);
    bool has_qform = qform_code > 0 && affine_is_valid(qform);
    if (sform_code <= 0 && qform_code <= 0) {
        image->orientation_doubt = "has neither an sform nor a qform, so it was centred with x "
                                   "running from right to left, as SPM does";
        return matrix_from_origin(header, layout);
    }
    if (sform_code <= 0 || (has_qform && !affine_is_valid(sform))) {
        if (sform_code > 0)
            image->orientation_doubt = "has a broken sform, so its qform was taken";
        else if (has_negative_edge(header))
            image->orientation_doubt =
                "has a qform with a negative voxel size, whose sign was ignored";
        image->xform_code = qform_code;
        return qform;
    }
    if (has_qform && (affine_determinant(sform) < 0) != (affine_determinant(qform) < 0))
        image->orientation_doubt = "has an sform and a qform that mirror each other, and the sform "
                                   "was taken, as SPM does";
    image->xform_code = sform_code;
    return sform;
}

static void describe_nifti(Header *header, const VoxelLayout *layout, Image *image) {
    int units = (int)NUMBER(header, xyzt_units);
    int space = XYZT_TO_SPACE(units), time = XYZT_TO_TIME(units);
    double mm = space == NIFTI_UNITS_METER ? 1e3 : space == NIFTI_UNITS_MICRON ? 1e-3 : 1;
    double seconds = time == NIFTI_UNITS_MSEC ? 1e-3 : time == NIFTI_UNITS_USEC ? 1e-6 : 1;

    Affine matrix = choose_matrix(header, layout, image);
    for (int i = 0; i < 12; i++) matrix.m[i / 4][i % 4] *= mm;
    image->volume.grid.world_from_voxel = matrix;

    double step = NUMBER(header, pixdim[4]) * seconds;
    if (time <= NIFTI_UNITS_USEC && isfinite(step) && step > 0) image->frame_seconds = step;
    image->intent = (int)NUMBER(header, intent_code);
    for (int i = 0; i < 3; i++) image->intent_parameters[i] = NUMBERS(header, intent_p1, i);
}

bool nifti_parse_header(Arena *arena, Bytes bytes, Image *image, VoxelLayout *layout,
                        Error *error) {
    Header header;
    if (!open_header(bytes, &header) ||
        bytes.size < (header.version == 2 ? NIFTI2_BYTES : NIFTI1_BYTES))
        return fail(error, "is cut short within its header; copy it again");
    layout->big_endian = header.cursor.big_endian;
    if (!parse_type(&header, &layout->type, error) || !parse_sizes(&header, layout, error) ||
        !parse_offset(&header, layout, error))
        return false;
    parse_scale(&header, layout);

    cursor_seek(&header.cursor, header.version == 2 ? offsetof(nifti_2_header, descrip)
                                                    : offsetof(nifti_1_header, descrip));
    image->description = text_trim(cursor_text(&header.cursor, arena, DESCRIPTION_BYTES));
    image->format = header.version ? IMAGE_NIFTI : IMAGE_ANALYZE;
    if (header.version) {
        describe_nifti(&header, layout, image);
    } else {
        image->volume.grid.world_from_voxel = matrix_from_origin(&header, layout);
        image->orientation_doubt =
            "is an Analyze file, which does not record its sides, so x was taken "
            "to run from right to left, as SPM does";
    }
    return true;
}
