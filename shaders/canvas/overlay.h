/* What the canvas's C and GLSL share. */
#pragma once

#define ATTRIBUTE_PLACES 0
#define ATTRIBUTE_TINT 1
