/* The pen-and-ink style. */
#pragma once

#include "view/render/frame.h"

/* As style_layer. Its state is the frame's `ink`. */
bool ink_style_layer(Frame *frame, LayerName layer, float opacity, Error *error);
