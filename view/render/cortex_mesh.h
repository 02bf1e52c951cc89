/* A hemisphere's outer surface on the GPU, uploaded straight from the mapping as it is needed. */
#pragma once

#include "shaders/layers/cortex/cortex.h"
#include "view/render/frame.h"

typedef struct {
    DetailLevel level;
    GLuint faces;
} GpuDetail;

/* Start from zeros. */
typedef struct {
    Side side;
    GLuint vertex_array;
    bool has_inflated;
    GpuDetail *details;
} CortexMesh;

typedef enum { PIECE_KEPT, PIECE_REMOVED } Piece;

/* Binds its vertex array, for cortex_mesh_draw. */
void cortex_mesh_bind(CortexMesh *mesh, const Frame *frame, Side side);

/* Draws the coarsest level of detail that the frame's tolerance allows, with the program in use,
 * leaving out the clusters that face away, lie outside the tile or belong to the other piece.
 * Grows `covered` to hold the piece. */
bool cortex_mesh_draw(CortexMesh *mesh, const Frame *frame, Piece piece, SampleRect *covered,
                      Error *error);
