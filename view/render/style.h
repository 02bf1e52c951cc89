/* The style pass: it turns the G-buffer into a layer of the illustrative or the ink picture. */
#pragma once

#include "view/render/frame.h"

/* What a layer's G-buffer may hold. A style's shader leaves out the code for all else. */
typedef struct {
    LayerName layer;
    float opacity;
    bool has_unbaked; /* MATERIAL_UNBAKED of shaders/material.glsl */
    bool has_cuts, cuts_show_anatomy;
    bool is_object; /* something that lies within the brain */
} Styling;

/* Call it after frame_begin_gbuffer and the geometry, with the same layer. */
bool style_layer(Frame *frame, LayerName layer, float opacity, Error *error);
