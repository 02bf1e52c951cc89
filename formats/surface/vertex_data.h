/* Values on a surface's vertices: FreeSurfer's curv, .label and .annot files, MGH and NIfTI images
 * that are one long or folded row, GIFTI arrays, and CIFTI-2. The content decides the format. */
#pragma once

#include "formats/image/afni.h"

#define VERTEX_NO_ROW UINT32_MAX

typedef struct {
    uint32_t vertex_count; /* 0 if the file has no such part */
    const uint32_t *row;   /* of each vertex, or VERTEX_NO_ROW; NULL if vertex v has row v */
} VertexPart;

typedef struct {
    uint32_t voxel, row;
} VoxelRow;

typedef struct {
    /* The left and the right cortex; or else, at SIDE_COUNT, vertices whose side is not told. */
    VertexPart part[SIDE_COUNT + 1];
    LIST(VoxelRow) voxels; /* CIFTI's, as indices into the header's grid */

    /* Its intent, description, frames, labels and files. It has no values. */
    Image header;
    LIST(AfniVolume) frames; /* the name and the statistic of each, or none */
    bool is_cifti;
    bool is_parcelled;        /* many vertices and voxels share each row */
    const char *surface_path; /* of the mesh that SPM or CAT12 made it on, or NULL */

    /* A .label names only its own vertices, so the surface may have more. It also has a place for
     * each row, in tkregister space. NULL for other files. */
    const Vec3 *label_positions;

    const float *values;
    size_t row_stride, frame_stride;
} VertexData;

/* By the file's start and its name. False for one that cannot be opened. */
bool vertex_data_recognize(const char *path);
bool vertex_data_read(Arena *arena, const char *path, VertexData *data, Error *error);

/* The row of a vertex, which may lie beyond the part's last. */
static inline uint32_t vertex_part_row(const VertexPart *part, uint32_t vertex) {
    return vertex >= part->vertex_count ? VERTEX_NO_ROW : part->row ? part->row[vertex] : vertex;
}

/* Where there is no row, it is NaN; but 0 outside a .label. */
static inline float vertex_data_value(const VertexData *data, size_t frame, uint32_t row) {
    if (row == VERTEX_NO_ROW) return data->label_positions ? 0 : NAN;
    return data->values[frame * data->frame_stride + row * data->row_stride];
}
