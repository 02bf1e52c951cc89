/* Any voxel image: NIfTI-1 and -2 (single or paired), Analyze 7.5 as SPM wrote it, MGH and AFNI's
 * own; each gzipped or not. The content decides the format. A pair may be named by either of its
 * files. */
#pragma once

#include "common/file.h"
#include "common/text.h"
#include "common/volume.h"
#include "formats/label_table.h"

typedef enum { IMAGE_NIFTI, IMAGE_ANALYZE, IMAGE_MGH, IMAGE_AFNI } ImageFormat;

/* NIfTI's codes for the space that a matrix leads to. */
typedef enum {
    XFORM_UNKNOWN,
    XFORM_SCANNER,
    XFORM_ALIGNED, /* what SPM writes, whatever the space */
    XFORM_TALAIRACH,
    XFORM_MNI152,
    XFORM_TEMPLATE
} XformCode;

/* NIfTI's codes for what a header extension holds. */
enum { EXTENSION_AFNI = 4, EXTENSION_WORKBENCH = 30, EXTENSION_CIFTI = 32 };

enum { IMAGE_INTENT_LABEL = 1002 };

typedef struct {
    int code;
    Bytes content; /* may end with padding of NULs */
} ImageExtension;

typedef struct {
    /* The first frame, scaled, with NaN kept. Its world_from_voxel leads to the file's own space,
     * in millimetres, and is valid. */
    Volume volume;
    size_t frame_count;
    double frame_seconds; /* 0 if not known */
    bool frames_move;     /* SPM gave each frame a matrix of its own; the first one's is taken */

    ImageFormat format;
    const char *description; /* descrip, or "" */
    int intent;              /* NIfTI's intent code, or 0 */
    double intent_parameters[3];
    int xform_code; /* of the matrix that was taken: an XformCode */

    /* Why left and right cannot be known for sure, to follow the input's role; else NULL. */
    const char *orientation_doubt;

    const char *embedded_text; /* plain text between a NIfTI header and its voxels, or NULL */
    LabelTable labels;         /* an MGH file's own colour table, or empty */
    TextList files;            /* every file that was read: header, voxels, .mat */
    LIST(ImageExtension) extensions;
} Image;

bool image_read(Arena *arena, const char *path, Image *image, Error *error);

/* The first frame's values in double precision, which keeps every whole number of 32 bits. */
bool image_read_exact(Arena *arena, const char *path, const double **values, Error *error);

/* A list holds values for vertices, and no volume: it is CIFTI, or one long or folded row. The
 * second reads the values of all its frames, as they lie in the file. */
bool image_is_list(const char *path);
bool image_read_list(Arena *arena, const char *path, Image *image, const float **values,
                     size_t *count, Error *error);

static inline bool image_is_cifti(const Image *image) {
    return image->intent >= 3000 && image->intent < 3100;
}

/* Whether its matrix is valid, and keeps every later sum over positions far from overflow. */
bool image_is_placeable(const Grid *grid);

/* The first NIfTI header extension with that code, as UTF-8 text up to its first NUL; or NULL. */
char *image_extension_text(Arena *arena, const Image *image, int code);

/* Whether the name ends as an image's does; and the name without that ending. */
bool image_has_extension(const char *path);
char *image_stem(Arena *arena, const char *path);

/* The file named as the image's stem and then `ending`, the ending in any case; or NULL. */
const char *image_find_beside(Arena *arena, const char *path, const char *ending);

/* The image in a folder whose name is this and then any image's ending; or NULL. */
const char *image_find(Arena *arena, const char *folder, const char *stem);

/* Reads no voxel. */
bool image_read_grid(const char *path, Grid *grid, Error *error);

/* Reads frames in constant memory; the file stays open until the arena is freed. `image` gets all
 * but its values and labels. Frames may be asked for in any order, but going back in a gzipped file
 * starts it again. */
typedef struct ImageFrames ImageFrames;

bool image_open_frames(Arena *arena, const char *path, Image *image, ImageFrames **frames,
                       Error *error);
bool image_read_frame(ImageFrames *frames, size_t frame, float *values, Error *error);
