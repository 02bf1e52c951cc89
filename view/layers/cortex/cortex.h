/* What the files of the cortex's layer share. */
#pragma once

#include "shaders/layers/cortex/cortex.h"
#include "view/gpu/edges.h"
#include "view/gpu/volume_textures.h"
#include "view/layers/layer.h"

typedef struct {
    float cap_anatomy;
    bool cap_deep;
    bool shell;
    bool borders;
} CortexSettings;

/* No tree fits a morphing surface, so a coarse copy is searched face by face. */
typedef struct {
    float morph;
    DetailLevel level;
    Sphere *face_bounds;
} Morphed;

typedef struct {
    const CortexSettings *settings;
    Morphed morphed[SIDE_COUNT];
    struct CortexPass *pass;
} Cortex;

/* Two cels: what is kept, with its caps, and the shell of what is cut away. */
bool cortex_draw(void *state, Frame *frame, Error *error);

/* One of those two, while it is drawn. */
typedef struct {
    Arena *arena; /* of what follows */
    Cel *cel;
    Sight *sight;   /* NULL for a flat map */
    EdgeSets edges; /* if the frame traces them */
} Piece;

/* The caps that close the cortex on each face of the cut. */
typedef struct Caps Caps;

Caps *caps_create(Arena *arena);

/* Draws on the piece that has just been begun, and leaves the state as it found it. */
bool caps_draw(Caps *caps, const Frame *frame, const CortexSettings *settings,
               const VolumeSet *painted, Piece *piece, Error *error);
