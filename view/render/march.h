/* What the passes that march rays through volumes share: see shaders/march.glsl. */
#pragma once

#include "view/render/volume_textures.h"

/* What a pass keeps from frame to frame. Starts zeroed. */
typedef struct {
    VolumeTextures volumes;
    GLuint spans;
} MarchTextures;

/* One frame's march. */
typedef struct {
    const Frame *frame;
    MarchTextures *textures;
    MarchedVolumes volumes;
    RaySpans spans;
} March;

March march_plan(Arena *arena, const Frame *frame, MarchTextures *textures, MarchedVolumes volumes);

/* Uses a fragment shader, with the march's macros and these, and hands it the spans and the
 * volumes. */
bool march_use_program(const March *march, const char *shader, const char *macros, Program *program,
                       Error *error);

/* Runs the program in use on the tiles whose rays may meet a volume. `coarseness` is the number of
 * samples along a pixel of the target. */
void march_draw(const March *march, int coarseness);

/* Runs it on the other tiles, within a rectangle. */
void march_draw_elsewhere(const March *march, SampleRect within);
