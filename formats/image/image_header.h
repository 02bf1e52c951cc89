/* What image.c asks of each format. Parsers leave the file's name out of errors. */
#pragma once

#include "common/cursor.h"
#include "formats/image/image.h"

enum { IMAGE_HEADER_BYTES = 544 }; /* enough for the longest, NIfTI-2's */

typedef struct {
    NumberType type;
    double slope;
    uint64_t bytes_before; /* of one voxel, in all earlier frames */
} FrameLayout;

/* Where the voxels are, and how they are stored. */
typedef struct {
    int64_t size[3], frame_count; /* as claimed */
    NumberType type;
    bool big_endian;
    double slope, intercept; /* 1 and 0 for none */
    bool is_pair;            /* the voxels are in an .img file */
    uint64_t offset;
    uint64_t text_offset;       /* where plain text may start, up to `offset`; else 0 */
    uint64_t extensions_offset; /* where the header's file has its first extension; else 0 */
    const FrameLayout *frames;  /* where each has its own: one for each, and one after the last */
} VoxelLayout;

bool nifti_recognize(Bytes header); /* Analyze too */
bool nifti_parse_header(Arena *arena, Bytes header, Image *image, VoxelLayout *layout,
                        Error *error);

bool mgh_recognize(Bytes header);
bool mgh_parse_header(Bytes header, Image *image, VoxelLayout *layout, Error *error);

/* Takes what is there from the bytes after the voxels: the repetition time and a colour table. */
void mgh_parse_trailer(Arena *arena, Cursor trailer, Image *image);

/* Takes the whole of a .HEAD file. */
bool afni_head_parse(Arena *arena, Bytes bytes, Image *image, VoxelLayout *layout, Error *error);

/* Applies SPM's .mat file to an image whose header has been read. */
bool spm_sidecar_apply(const char *path, Image *image, Error *error);
