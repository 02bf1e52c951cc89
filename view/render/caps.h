/* The caps that close the cortex on each face of the cut. */
#pragma once

#include "view/render/frame.h"

typedef struct Caps Caps;

Caps *caps_create(Arena *arena);

/* Draws into the G-buffer that has just been begun, and leaves the state as it found it. */
bool caps_draw(Caps *caps, const Frame *frame, Error *error);
