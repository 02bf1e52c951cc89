/* What the fibres' C and GLSL share. */
#pragma once

#define ATTRIBUTE_TANGENT 1
#define ATTRIBUTE_FIBER_COLOR 2

#define FIBER_UNIT 127.0f /* the byte that stands for 1 in a tangent and an offset */
