/* The header and the trailer of FreeSurfer's .mgh and .mgz volumes. */
#include "formats/freesurfer.h"
#include "formats/image/image_header.h"

enum { VOXELS_AT = 284, SCAN_PARAMETERS = 5 };

/* Recent writers keep an intent code in the middle bytes of the version. */
bool mgh_recognize(Bytes header) {
    Cursor cursor = cursor_big_endian(header);
    return (cursor_u32(&cursor) & 0xff0000ff) == 1;
}

static bool parse_type(int32_t code, NumberType *type, Error *error) {
    const char *name = "unknown";
    switch (code) {
    case 0: *type = NUMBER_U8; return true;
    case 1: *type = NUMBER_I32; return true;
    case 3: *type = NUMBER_F32; return true;
    case 4: *type = NUMBER_I16; return true;
    case 10: *type = NUMBER_U16; return true;
    case 2: name = "long"; break;
    case 5: name = "bitmap"; break;
    case 6: name = "tensor"; break;
    case 7: name = "complex"; break;
    default: break;
    }
    return fail(error, "has voxels of type %s (%d), which is not read; use mri_convert -odt float",
                name, code);
}

static void parse_triple(Cursor *cursor, double *numbers) {
    for (int i = 0; i < 3; i++) numbers[i] = cursor_f32(cursor);
}

bool mgh_parse_header(Bytes header, Image *image, VoxelLayout *layout, Error *error) {
    if (header.size < VOXELS_AT)
        return fail(error, "is cut short within its header; copy it again");
    Cursor cursor = cursor_big_endian(header);
    cursor_i32(&cursor); /* the version */
    *layout = (VoxelLayout){.big_endian = true, .slope = 1, .offset = VOXELS_AT};
    VolumeGeometry geometry = {.voxel_mm = {1, 1, 1}, .axis = CONFORMED_AXES};
    for (int axis = 0; axis < 3; axis++)
        geometry.size[axis] = layout->size[axis] = cursor_i32(&cursor);
    layout->frame_count = cursor_i32(&cursor);
    if (!parse_type(cursor_i32(&cursor), &layout->type, error)) return false;
    cursor_i32(&cursor); /* the degrees of freedom */

    image->format = IMAGE_MGH;
    if (cursor_i16(&cursor) > 0) {
        parse_triple(&cursor, geometry.voxel_mm);
        for (int axis = 0; axis < 3; axis++) parse_triple(&cursor, geometry.axis[axis]);
        parse_triple(&cursor, geometry.center);
        image->xform_code = XFORM_SCANNER;
    } else {
        image->orientation_doubt = "records no orientation, so it was taken as a centred, "
                                   "conformed volume, as FreeSurfer does";
    }
    freesurfer_grid(&geometry, &image->volume.grid); /* checked with every format's grid */
    return true;
}

void mgh_parse_trailer(Arena *arena, Cursor trailer, Image *image) {
    float repetition_ms = cursor_f32(&trailer);
    if (isfinite(repetition_ms) && repetition_ms > 0) image->frame_seconds = repetition_ms / 1e3;
    cursor_take(&trailer, SCAN_PARAMETERS - 1, sizeof(float));
    image->labels = freesurfer_parse_tags(arena, trailer).colors;
}
