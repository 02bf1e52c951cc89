#include "formats/image/image.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "common/count.h"
#include "common/text_file.h"
#include "formats/gzip.h"
#include "formats/image/image_header.h"
#include "formats/limits.h"
#include "formats/xml.h"

struct ImageFrames {
    const char *path; /* of the voxels */
    GzipStream *stream;
    VoxelLayout layout;
    size_t voxel_count;
};

/* ---- Names ---- */

static const char EXTENSIONS[] =
    ".nii .nii.gz .hdr .hdr.gz .img .img.gz .mgh .mgh.gz .mgz .HEAD .BRIK .BRIK.gz";

bool image_has_extension(const char *path) {
    return path_has_extension(path, EXTENSIONS);
}

char *image_stem(Arena *arena, const char *path) {
    return path_without_extension(arena, path, EXTENSIONS);
}

const char *image_find_beside(Arena *arena, const char *path, const char *ending) {
    SCRATCH(scratch);
    const char *stem = image_stem(&scratch, path), *name = path_name(stem);
    const char *exact = text_format(arena, "%s%s", stem, ending);
    if (path_is_file(exact)) return exact;

    TextList names;
    if (!folder_list(&scratch, path_folder(&scratch, path), &names, &(Error){0})) return NULL;
    for (size_t i = 0; i < names.count; i++) {
        if (!text_starts_with(names.items[i], name)) continue;
        const char *rest = names.items[i] + strlen(name);
        if (strcasecmp(rest, ending) == 0) return text_format(arena, "%s%s", stem, rest);
    }
    return NULL;
}

const char *image_find(Arena *arena, const char *folder, const char *stem) {
    SCRATCH(scratch);
    TextList endings = text_split(&scratch, EXTENSIONS, " ");
    for (size_t i = 0; i < endings.count; i++) {
        const char *name = text_format(&scratch, "%s%s", stem, endings.items[i]);
        if (path_is_file(path_join(&scratch, folder, name))) return path_join(arena, folder, name);
    }
    return NULL;
}

/* Where both a gzipped and a plain one lie there, the one like `path` belongs to it. */
static bool find_other_half(Arena *arena, const char *path, const char *ending, const char **found,
                            Error *error) {
    const char *plain = image_find_beside(arena, path, ending);
    const char *gzipped = image_find_beside(arena, path, text_format(arena, "%s.gz", ending));
    *found = gzipped && (!plain || text_ends_with(path, ".gz")) ? gzipped : plain;
    return *found ||
           fail(error, "%s: has no %s file beside it; copy both files of the pair", path, ending);
}

/* ---- Headers ---- */

static bool fail_per_vertex(Error *error) {
    return fail(error, "holds data for a surface's vertices, and a volume is needed here; give it "
                       "to --map or --series");
}

/* FreeSurfer keeps such data in one long row, or folds it to fit NIfTI, as 27307 x 1 x 6. */
static bool is_per_vertex(const Image *image, const VoxelLayout *layout) {
    enum { FEWEST_VERTICES = 642 };
    const int64_t *size = layout->size;
    return image_is_cifti(image) ||
           (size[0] >= FEWEST_VERTICES && size[1] == 1 && size[2] >= 1 && size[2] < size[0] / 20);
}

static bool parse_header(Arena *arena, Bytes header, Image *image, VoxelLayout *layout,
                         Error *error) {
    if (mgh_recognize(header)) return mgh_parse_header(header, image, layout, error);
    if (nifti_recognize(header)) return nifti_parse_header(arena, header, image, layout, error);
    Cursor start = {.bytes = header};
    bool is_gifti = xml_recognize((const char *)header.data, header.size) &&
                    strstr(text_copy(arena, (const char *)header.data, header.size), "GIFTI");
    if (is_gifti || cursor_accept(&start, "\xff\xff\xff")) return fail_per_vertex(error);
    if (!header.size) return fail(error, "is empty; copy it again");
    return fail(error, "is not a NIfTI, Analyze or MGH image; check the path, or convert it");
}

static bool take_sizes(const VoxelLayout *layout, Image *image, Error *error) {
    if (is_per_vertex(image, layout)) return fail_per_vertex(error);
    Grid *grid = &image->volume.grid;
    bool fits = layout->frame_count >= 1 && (size_t)layout->frame_count <= LIMIT_FRAMES;
    for (int axis = 0; axis < 3 && fits; axis++) {
        fits = layout->size[axis] >= 1 && (size_t)layout->size[axis] <= LIMIT_AXIS_VOXELS;
        grid->size[axis] = (int)layout->size[axis];
    }
    image->frame_count = (size_t)layout->frame_count;
    if (fits && grid_count(grid) <= LIMIT_VOXELS) return true;
    return fail(error,
                "claims %" PRId64 " x %" PRId64 " x %" PRId64 " voxels in %" PRId64 " frames, "
                "which is beyond the limits; give a volume, whole and undamaged",
                layout->size[0], layout->size[1], layout->size[2], layout->frame_count);
}

/* Each has its size, which counts these two numbers, then its code. The image does not depend on
 * them, so one that is damaged only ends the list. */
static bool read_extensions(Arena *arena, GzipStream *stream, const VoxelLayout *layout,
                            Image *image, Error *error) {
    uint64_t at = layout->extensions_offset, end = layout->is_pair ? UINT64_MAX : layout->offset;
    end = min_size(min_size(end, at + LIMIT_EXTENSION_BYTES), gzip_size_bound(stream));
    while (at && at < end && image->extensions.count < LIMIT_EXTENSIONS) {
        uint8_t start[8];
        Cursor cursor = {.bytes.data = start, .big_endian = layout->big_endian};
        if (!gzip_read(stream, at, start, sizeof start, &cursor.bytes.size, error)) return false;
        size_t size = cursor_u32(&cursor);
        ImageExtension extension = {.code = cursor_i32(&cursor)};
        if (cursor.overrun || size < sizeof start || size > end - at) break;

        uint8_t *content = arena_array(arena, uint8_t, size - sizeof start);
        extension.content.data = content;
        if (!gzip_read(stream, at + sizeof start, content, size - sizeof start,
                       &extension.content.size, error))
            return false;
        list_push(arena, &image->extensions, extension);
        at += size;
    }
    return true;
}

char *image_extension_text(Arena *arena, const Image *image, int code) {
    for (size_t i = 0; i < image->extensions.count; i++) {
        Bytes content = image->extensions.items[i].content;
        if (image->extensions.items[i].code == code && content.size)
            return text_decode(arena, content.data,
                               strnlen((const char *)content.data, content.size));
    }
    return NULL;
}

/* The stream belongs to `file_arena`. */
static bool open_header(Arena *arena, Arena *file_arena, const char *path, Image *image,
                        VoxelLayout *layout, GzipStream **stream, Error *error) {
    uint8_t start[IMAGE_HEADER_BYTES];
    Bytes header = {.data = start};
    if (!gzip_open(file_arena, path, stream, error) ||
        !gzip_read(*stream, 0, start, sizeof start, &header.size, error))
        return false;
    list_push(arena, &image->files, text_format(arena, "%s", path));
    return parse_header(arena, header, image, layout, error) || fail_within(error, "%s", path);
}

static bool read_header(Arena *arena, const char *path, Image *image, VoxelLayout *layout,
                        Error *error) {
    SCRATCH(scratch);
    GzipStream *stream;
    if (!open_header(arena, &scratch, path, image, layout, &stream, error)) return false;
    if (!take_sizes(layout, image, error)) return fail_within(error, "%s", path);
    return read_extensions(arena, stream, layout, image, error);
}

static bool open_pair(Arena *arena, const char *path, const char **header, Image *image,
                      ImageFrames *frames, Error *error) {
    if (path_has_extension(path, ".img .img.gz") && path_is_file(path) &&
        !find_other_half(arena, path, ".hdr", header, error))
        return false;
    if (!read_header(arena, *header, image, &frames->layout, error)) return false;
    return !frames->layout.is_pair || *header != path ||
           find_other_half(arena, path, ".img", &frames->path, error);
}

/* AFNI's users also name a dataset without an ending, as "stats+tlrc" or "stats+tlrc.". */
static const char *find_afni_header(Arena *arena, const char *path) {
    if (text_ends_with(path, ".HEAD")) return path;
    if (path_is_file(path) && !path_has_extension(path, ".BRIK .BRIK.gz")) return NULL;
    return strchr(path_name(path), '+') || path_is_file(path)
               ? image_find_beside(arena, path, text_ends_with(path, ".") ? "HEAD" : ".HEAD")
               : NULL;
}

static bool open_afni(Arena *arena, const char *header, Image *image, ImageFrames *frames,
                      Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!file_map(&scratch, header, &bytes, error)) return false;
    list_push(arena, &image->files, text_format(arena, "%s", header));
    if (!afni_head_parse(arena, bytes, image, &frames->layout, error) ||
        !take_sizes(&frames->layout, image, error))
        return fail_within(error, "%s", header);
    if (path_has_extension(frames->path, ".BRIK .BRIK.gz") && path_is_file(frames->path))
        return true;
    if (find_other_half(arena, header, ".BRIK", &frames->path, error)) return true;
    return image_find_beside(&scratch, header, ".BRIK.bz2") &&
           fail(error, "%s: its .BRIK is packed with bzip2; unpack it with bunzip2", header);
}

static bool read_sidecar(Arena *arena, const char *path, Image *image, Error *error) {
    bool may_have_one =
        image->format == IMAGE_ANALYZE || (image->format == IMAGE_NIFTI && image->frame_count > 1);
    const char *sidecar = may_have_one ? image_find_beside(arena, path, ".mat") : NULL;
    if (!sidecar) return true;
    list_push(arena, &image->files, sidecar);
    return spm_sidecar_apply(sidecar, image, error);
}

bool image_is_placeable(const Grid *grid) {
    const float smallest_mm = 1e-4f, farthest_mm = 1e6f;
    if (!affine_is_valid(grid->world_from_voxel)) return false;
    for (int column = 0; column < 4; column++) {
        float length_mm = grid_edge_mm(grid, column);
        if (!(length_mm < farthest_mm) || (column < 3 && length_mm < smallest_mm)) return false;
    }
    return true;
}

static bool fail_cut_short(const ImageFrames *frames, Error *error) {
    return fail(error, "%s: holds fewer voxels than the header says; copy it again", frames->path);
}

static uint64_t frame_offset(const ImageFrames *frames, size_t frame) {
    const VoxelLayout *layout = &frames->layout;
    return layout->offset + frames->voxel_count * (layout->frames
                                                       ? layout->frames[frame].bytes_before
                                                       : frame * number_size(layout->type));
}

static bool read_embedded_text(Arena *arena, ImageFrames *frames, Image *image, Error *error) {
    enum { LONGEST = 16 << 20 };
    SCRATCH(scratch);
    uint64_t start = frames->layout.text_offset;
    size_t size = frames->layout.offset - start;
    if (!start || !size || size > LONGEST) return true;
    uint8_t *bytes = arena_array(&scratch, uint8_t, size);
    if (!gzip_read(frames->stream, start, bytes, size, &size, error)) return false;
    size = strnlen((const char *)bytes, size);
    if (size) image->embedded_text = text_decode(arena, bytes, size);
    return true;
}

/* What describes the image goes in `arena`; the open file belongs to `file_arena`. */
static bool open_image(Arena *arena, Arena *file_arena, const char *path, Image *image,
                       ImageFrames *frames, Error *error) {
    *image = (Image){.description = ""};
    *frames = (ImageFrames){.path = text_format(arena, "%s", path)};
    const char *afni = find_afni_header(arena, path), *header = afni ? afni : path;
    if (!afni && path_has_extension(path, ".BRIK .BRIK.gz") && path_is_file(path))
        return fail(error, "%s: has no .HEAD file beside it; copy both files of the pair", path);
    if (!(afni ? open_afni(arena, header, image, frames, error)
               : open_pair(arena, path, &header, image, frames, error)))
        return false;
    if (!text_equal(frames->path, header)) list_push(arena, &image->files, frames->path);

    if (!read_sidecar(arena, header, image, error)) return false;
    if (!image_is_placeable(&image->volume.grid))
        return fail(error, "%s: its voxel-to-world matrix is broken; repair its header", header);

    frames->voxel_count = grid_count(&image->volume.grid);
    if (!gzip_open(file_arena, frames->path, &frames->stream, error)) return false;
    if (frame_offset(frames, image->frame_count) > gzip_size_bound(frames->stream))
        return fail_cut_short(frames, error);
    return read_embedded_text(arena, frames, image, error);
}

/* ---- Voxels ---- */

static void decode(const VoxelLayout *layout, Cursor *cursor, size_t count, float *values) {
    if (layout->slope == 1 && layout->intercept == 0) {
        cursor_floats(cursor, layout->type, count, values);
        return;
    }
    for (size_t i = 0; i < count; i++)
        values[i] =
            (float)(cursor_number(cursor, layout->type) * layout->slope + layout->intercept);
}

bool image_open_frames(Arena *arena, const char *path, Image *image, ImageFrames **frames,
                       Error *error) {
    *frames = arena_new(arena, ImageFrames);
    return open_image(arena, arena, path, image, *frames, error);
}

bool image_read_grid(const char *path, Grid *grid, Error *error) {
    SCRATCH(scratch);
    Image image;
    ImageFrames frames;
    if (!open_image(&scratch, &scratch, path, &image, &frames, error)) return false;
    *grid = image.volume.grid;
    return true;
}

bool image_read_frame(ImageFrames *frames, size_t frame, float *values, Error *error) {
    enum { CHUNK_VOXELS = 1 << 16 };
    SCRATCH(scratch);
    if (frames->layout.frames) {
        frames->layout.type = frames->layout.frames[frame].type;
        frames->layout.slope = frames->layout.frames[frame].slope;
    }
    size_t voxel_size = number_size(frames->layout.type);
    uint8_t *chunk = arena_alloc(&scratch, CHUNK_VOXELS, voxel_size);
    for (size_t done = 0, count; done < frames->voxel_count; done += count) {
        count = min_size(frames->voxel_count - done, CHUNK_VOXELS);
        Cursor cursor = {.bytes.data = chunk, .big_endian = frames->layout.big_endian};
        if (!gzip_read(frames->stream, frame_offset(frames, frame) + done * voxel_size, chunk,
                       count * voxel_size, &cursor.bytes.size, error))
            return false;
        if (!cursor_holds(&cursor, count, voxel_size)) return fail_cut_short(frames, error);
        decode(&frames->layout, &cursor, count, values + done);
    }
    bool is_last = frame + 1 == (size_t)frames->layout.frame_count;
    return !is_last || gzip_verify_rest(frames->stream, error);
}

/* Expanding a whole file at once is several times as fast as streaming it. */
static bool read_only_frame(Arena *arena, const ImageFrames *frames, Image *image, Error *error) {
    SCRATCH(scratch);
    Cursor cursor = {.big_endian = frames->layout.big_endian};
    if (!gzip_load(&scratch, frames->path, &cursor.bytes, error)) return false;
    cursor_seek(&cursor, frames->layout.offset);
    if (!cursor_holds(&cursor, frames->voxel_count, number_size(frames->layout.type)))
        return fail_cut_short(frames, error);
    float *values = arena_array(arena, float, frames->voxel_count);
    decode(&frames->layout, &cursor, frames->voxel_count, values);
    image->volume.values = values;
    if (image->format == IMAGE_MGH) mgh_parse_trailer(arena, cursor, image);
    return true;
}

bool image_read(Arena *arena, const char *path, Image *image, Error *error) {
    SCRATCH(scratch);
    ImageFrames frames;
    if (!open_image(arena, &scratch, path, image, &frames, error)) return false;
    if (image->frame_count == 1) return read_only_frame(arena, &frames, image, error);
    float *values = arena_array(arena, float, frames.voxel_count);
    image->volume.values = values;
    return image_read_frame(&frames, 0, values, error);
}

bool image_read_exact(Arena *arena, const char *path, const double **values, Error *error) {
    SCRATCH(scratch);
    Image image;
    ImageFrames frames;
    if (!open_image(&scratch, &scratch, path, &image, &frames, error)) return false;
    const VoxelLayout *layout = &frames.layout;
    Cursor cursor = {.big_endian = layout->big_endian};
    if (!gzip_load(&scratch, frames.path, &cursor.bytes, error)) return false;
    cursor_seek(&cursor, layout->offset);
    if (!cursor_holds(&cursor, frames.voxel_count, number_size(layout->type)))
        return fail_cut_short(&frames, error);
    double *exact = arena_array(arena, double, frames.voxel_count);
    for (size_t i = 0; i < frames.voxel_count; i++)
        exact[i] = cursor_number(&cursor, layout->type) * layout->slope + layout->intercept;
    *values = exact;
    return true;
}

/* ---- Lists ---- */

bool image_is_list(const char *path) {
    SCRATCH(scratch);
    Image image = {0};
    VoxelLayout layout = {0};
    GzipStream *stream;
    return open_header(&scratch, &scratch, path, &image, &layout, &stream, &(Error){0}) &&
           !layout.is_pair && is_per_vertex(&image, &layout);
}

bool image_read_list(Arena *arena, const char *path, Image *image, const float **values,
                     size_t *count, Error *error) {
    SCRATCH(scratch);
    *image = (Image){.description = ""};
    ImageFrames all = {path};
    VoxelLayout *layout = &all.layout;
    if (!open_header(arena, &scratch, path, image, layout, &all.stream, error) ||
        !read_extensions(arena, all.stream, layout, image, error))
        return false;
    double claimed = (double)layout->frame_count;
    for (int axis = 0; axis < 3; axis++) claimed *= fmax((double)layout->size[axis], 0);
    if (claimed < 1 || claimed > (double)LIMIT_VERTEX_VALUES)
        return fail(error, "%s: claims %.0f values, which is beyond the limits; give fewer frames",
                    path, claimed);
    image->volume.grid = (Grid){0};
    image->orientation_doubt = NULL;
    image->frame_count = (size_t)layout->frame_count;
    layout->frame_count = 1;
    *count = all.voxel_count = (size_t)claimed;
    if (frame_offset(&all, 1) > gzip_size_bound(all.stream)) return fail_cut_short(&all, error);
    float *read = arena_array(arena, float, *count);
    *values = read;
    return image_read_frame(&all, 0, read, error);
}
