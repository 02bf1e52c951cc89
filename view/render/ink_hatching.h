/* The slicing planes of the hatching, for shaders/ink_hatching.glsl. */
#pragma once

#include "view/render/frame.h"

/* How many hatchings a layer has; its parts take them in turn. */
int ink_hatching_count(const Frame *frame, LayerName layer);

/* Sets the uniforms. `scale` is the samples in a unit of the settings' spacing and width. */
void ink_hatching_bind(const Frame *frame, LayerName layer, float scale, const Program *program);
