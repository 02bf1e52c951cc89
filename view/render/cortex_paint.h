/* The maps as paint on the inflated cortex, where their volumes no longer fit. */
#pragma once

#include "view/render/frame.h"
#include "view/scene/volumes/shown_volume.h"

typedef struct {
    GLuint ramps;
    struct {
        int id;
        GLuint buffer;
    } values[SIDE_COUNT][MOST_SHOWN_VOLUMES];
} CortexPaint;

/* How many of the scene's shown maps are to be painted. */
size_t cortex_paint_count(const Scene *scene);

/* Hands one of them to the program and to the bound vertex array: see shaders/paint.glsl. */
bool cortex_paint_bind(CortexPaint *paint, const Frame *frame, Side side, size_t rank,
                       Program *program, Error *error);
