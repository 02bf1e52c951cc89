/* The passes of the pipeline, each in the file of its name; the head's is with the context's. */
#pragma once

#include "view/render/frame.h"

extern const Pass fiber_pass, context_pass, parts_pass, cortex_pass, iso_surface_pass, head_pass,
    volume_pass;
