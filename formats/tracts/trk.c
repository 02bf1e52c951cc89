/* TrackVis's .trk. Its points are millimetres from the corner of the first voxel, along the axes
 * that the header's voxel order names, which need not be those of its matrix:
 *
 *     RAS = ras_from_voxel * voxel_from_stored * (point / voxel_size - 0.5) */
#include <ctype.h>
#include <string.h>

#include "common/cursor.h"
#include "formats/tracts/readers.h"

enum {
    AT_DIMENSIONS = 6,
    AT_VOXEL_SIZE = 12,
    AT_SCALAR_COUNT = 36,
    AT_PROPERTY_COUNT = 238,
    AT_MATRIX = 440,
    AT_VOXEL_ORDER = 948,
    AT_TRACK_COUNT = 988,
    AT_VERSION = 992,
    AT_HEADER_SIZE = 996,
    HEADER_SIZE = 1000
};

/* Where each axis of a grid leads: 0 to 5 for R, L, A, P, S, I. */
typedef struct {
    int code[3];
} AxisCodes;

typedef struct {
    int dimensions[3];
    Vec3 voxel_size;
    int scalar_count, property_count, track_count;
    bool has_matrix;
    Affine ras_from_voxel;
    char *voxel_order;
} TrkHeader;

static bool read_header(Arena *arena, Cursor *cursor, TrkHeader *header, Error *error) {
    if (cursor->bytes.size < HEADER_SIZE)
        return fail(error, "is cut short within its header; copy it again");
    cursor->big_endian = cursor_i32(cursor_seek(cursor, AT_HEADER_SIZE)) != HEADER_SIZE;
    bool has_size = cursor_i32(cursor_seek(cursor, AT_HEADER_SIZE)) == HEADER_SIZE;

    cursor_seek(cursor, AT_DIMENSIONS);
    for (int axis = 0; axis < 3; axis++) header->dimensions[axis] = cursor_i16(cursor);
    cursor_floats(cursor_seek(cursor, AT_VOXEL_SIZE), NUMBER_F32, 3, header->voxel_size.raw);
    header->scalar_count = cursor_i16(cursor_seek(cursor, AT_SCALAR_COUNT));
    header->property_count = cursor_i16(cursor_seek(cursor, AT_PROPERTY_COUNT));
    cursor_seek(cursor, AT_MATRIX);
    for (int i = 0; i < 16; i++) header->ras_from_voxel.m[i / 4][i % 4] = cursor_f32(cursor);
    header->voxel_order = text_trim(cursor_text(cursor_seek(cursor, AT_VOXEL_ORDER), arena, 3));
    header->track_count = cursor_i32(cursor_seek(cursor, AT_TRACK_COUNT));
    int version = cursor_i32(cursor_seek(cursor, AT_VERSION));
    header->has_matrix = version > 1 && header->ras_from_voxel.m[3][3] != 0;
    cursor_seek(cursor, HEADER_SIZE);

    if (!has_size || header->scalar_count < 0 || header->property_count < 0 ||
        header->track_count < 0)
        return fail(error, "has a damaged header; copy it again");
    if (version < 1 || version > 3)
        return fail(error, "is of version %d, which is not known; convert it to .tck", version);
    return true;
}

static bool take_reference(TrkHeader *header, const Grid *reference, Error *error) {
    if (!reference)
        return fail(error, "has no voxel-to-RAS matrix, so its place is not known; name the image "
                           "that it was tracked in with --reference");
    const int *own = header->dimensions, *given = reference->size;
    if (memcmp(own, given, sizeof header->dimensions) != 0)
        return fail(error,
                    "was tracked in %d x %d x %d voxels, but its --reference has "
                    "%d x %d x %d; give the image that it was tracked in",
                    own[0], own[1], own[2], given[0], given[1], given[2]);
    header->ras_from_voxel = reference->world_from_voxel;
    return true;
}

static bool codes_of_text(const char *text, AxisCodes *codes) {
    static const char letters[] = "RLAPSI";
    int seen = 0;
    for (int axis = 0; axis < 3 && text[axis]; axis++) {
        const char *letter = strchr(letters, toupper((unsigned char)text[axis]));
        if (!letter) return false;
        codes->code[axis] = (int)(letter - letters);
        seen |= 1 << codes->code[axis] / 2;
    }
    return seen == 7;
}

/* Each axis in turn takes the nearest direction that is still free. */
static AxisCodes codes_of_matrix(Affine ras_from_voxel) {
    AxisCodes codes;
    bool taken[3] = {false};
    for (int axis = 0; axis < 3; axis++) {
        Vec3 edge = affine_axis(ras_from_voxel, axis);
        int nearest = -1;
        for (int way = 0; way < 3; way++)
            if (!taken[way] && (nearest < 0 || fabsf(edge.raw[way]) > fabsf(edge.raw[nearest])))
                nearest = way;
        taken[nearest] = true;
        codes.code[axis] = 2 * nearest + (edge.raw[nearest] < 0);
    }
    return codes;
}

/* Programs disagree on which way round a permutation goes. This is nibabel's way. */
static Affine voxel_from_stored(const TrkHeader *header, AxisCodes stored, bool *is_permuted) {
    AxisCodes wanted = codes_of_matrix(header->ras_from_voxel);
    Affine reorder = {.m[3][3] = 1};
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            if (stored.code[i] / 2 != wanted.code[j] / 2) continue;
            bool is_flipped = stored.code[i] != wanted.code[j];
            reorder.m[i][j] = is_flipped ? -1 : 1;
            reorder.m[i][3] = is_flipped ? header->dimensions[i] - 1 : 0;
            *is_permuted |= i != j;
        }
    }
    return reorder;
}

static bool place(const TrkHeader *header, Affine *ras_from_point, const char **doubt,
                  Error *error) {
    Vec3 size = header->voxel_size;
    Affine stored_from_point = affine_scale_and_shift(vec3_of(1 / size.x, 1 / size.y, 1 / size.z),
                                                      vec3_of(-0.5f, -0.5f, -0.5f));
    if (!affine_is_valid(stored_from_point) || !affine_is_valid(header->ras_from_voxel))
        return fail(error, "has no usable voxel size or matrix; export it again, or as .tck");
    AxisCodes stored;
    if (!codes_of_text(header->voxel_order[0] ? header->voxel_order : "LPS", &stored))
        return fail(error, "has the voxel order \"%s\", which is none; export it again, or as .tck",
                    header->voxel_order);

    bool is_permuted = false;
    Affine reorder = voxel_from_stored(header, stored, &is_permuted);
    *ras_from_point =
        affine_multiply(header->ras_from_voxel, affine_multiply(reorder, stored_from_point));
    if (is_permuted) *doubt = "its voxel order swaps the axes of its matrix";
    if (!header->voxel_order[0]) *doubt = "it names no voxel order, so LPS was taken";
    return true;
}

/* A count of 0 in the header means that it is not known. */
static bool read_tracks(Arena *arena, Cursor *cursor, const TrkHeader *header,
                        const Affine *ras_from_point, TractFile *tracts, Error *error) {
    size_t point_size = sizeof(float) * (3 + (size_t)header->scalar_count), used = 0;
    Vec3 *points = arena_array(arena, Vec3, cursor_left(cursor) / point_size);
    OffsetList offsets = {0};
    list_push(arena, &offsets, 0);
    for (long track = 0;
         header->track_count ? track < header->track_count : cursor_left(cursor) > 0; track++) {
        uint32_t count = cursor_u32(cursor);
        bool is_whole = cursor_holds(cursor, count, point_size);
        for (uint32_t i = 0; is_whole && i < count; i++) {
            Vec3 point;
            cursor_floats(cursor, NUMBER_F32, 3, point.raw);
            cursor_take(cursor, (uint64_t)header->scalar_count, sizeof(float));
            points[used++] = affine_point(ras_from_point, point);
        }
        if (!is_whole || !cursor_take(cursor, (uint64_t)header->property_count, sizeof(float)))
            return fail(error, "is cut short after %ld streamlines; copy it again", track);
        end_streamline(arena, &offsets, used);
    }
    tracts->positions = points;
    tracts->offsets = offsets.items;
    tracts->count = (uint32_t)(offsets.count - 1);
    return true;
}

bool trk_read(Arena *arena, Bytes bytes, const Grid *reference, TractFile *tracts, Error *error) {
    SCRATCH(scratch);
    Cursor cursor = cursor_little_endian(bytes);
    TrkHeader header;
    Affine ras_from_point;
    return read_header(&scratch, &cursor, &header, error) &&
           (header.has_matrix || take_reference(&header, reference, error)) &&
           place(&header, &ras_from_point, &tracts->doubt, error) &&
           read_tracks(arena, &cursor, &header, &ras_from_point, tracts, error);
}
