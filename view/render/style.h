/* The style pass: it turns the G-buffer into a layer of the illustrative or the ink picture. */
#pragma once

#include "view/render/frame.h"

/* Call it after frame_begin_gbuffer and the geometry, with the same layer. */
bool style_layer(Frame *frame, LayerName layer, float opacity, Error *error);

/* Sets the uniforms of shaders/gbuffer_read.glsl. */
void style_bind_gbuffer(const Frame *frame, LayerName layer, const Program *program);
