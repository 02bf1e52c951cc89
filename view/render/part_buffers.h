/* An atlas's parts on the GPU, and the slabs that they are cut into. */
#pragma once

#include "view/render/frame.h"
#include "view/scene/parts/slab_shapes.h"

/* One level of detail. Each vertex array feeds shaders/part.vert. */
typedef struct {
    unsigned serial; /* of the pieces that it was made for */
    Arena arena;
    GLuint whole_array; /* the level's faces, from that of node 0 */
    GLuint slab_array, cut_array;
    const PieceShape *shapes;
} PartLevel;

/* Starts zeroed. */
typedef struct {
    const Vec3 *source; /* the positions that were uploaded */
    Arena arena;
    GLuint positions, normals, visibility;
    PartLevel *levels;
    bool is_owned;
} PartBuffers;

/* Uploads and cuts only what is new. */
const PartLevel *part_buffers_level(PartBuffers *buffers, const Frame *frame, uint32_t level);
