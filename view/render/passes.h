/* The passes of the pipeline, each in the file of its name. */
#pragma once

#include "view/render/frame.h"

extern const Pass fiber_pass, cortex_pass, parts_pass, context_pass, head_pass, volume_pass;
