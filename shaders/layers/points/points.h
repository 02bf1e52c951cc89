/* The constants that the points' C and GLSL share. */
#pragma once

#define ATTRIBUTE_OTHER_END 1
#define ATTRIBUTE_RADIUS 2

/* The last byte's two bits say which corner of its quad a vertex is. */
#define ATTRIBUTE_COLOR_AND_CORNER 3
