/* The stipple's points on the GPU, for shaders/ink_stipple.glsl. */
#pragma once

#include "view/render/frame.h"

/* Start from {0}. */
typedef struct {

    int count; /* that the textures are made for */
    GLuint points, nearest;
} InkStipple;

/* Sets the uniforms for dots that are `spacing` samples apart. */
void ink_stipple_bind(InkStipple *stipple, const Frame *frame, float spacing,
                      const Program *program);
