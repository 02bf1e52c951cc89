/* A hemisphere's outer surface on the GPU, uploaded straight from the mapping as it is needed. */
#pragma once

#include "view/render/frame.h"

typedef struct {
    DetailLevel level;
    GLuint faces;
} GpuDetail;

/* Start from {.side = side}. The attributes are those of shaders/cortex.vert. */
typedef struct {
    Side side;
    GLuint vertex_array;
    bool has_inflated;
    GpuDetail *details;
} CortexMesh;

typedef enum { PIECE_KEPT, PIECE_REMOVED } Piece;

/* Draws the coarsest level of detail that the frame's tolerance allows, with the program in use,
 * leaving out the clusters that face away, lie outside the tile or belong to the other piece. */
bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, Piece piece, Error *error);
