/* What the parts' C and GLSL share. */
#pragma once

#define SHAPE_WHOLE 0
#define SHAPE_SLAB 1 /* the surface, within one slab */
#define SHAPE_CUT 2

#define IMAGE_NONE 0
#define IMAGE_GRAY 1
#define IMAGE_HEAT 2

#define ATTRIBUTE_GUIDE_END 1
#define ATTRIBUTE_GUIDE_START_MM 2
