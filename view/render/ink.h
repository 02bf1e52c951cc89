/* The pen-and-ink style. */
#pragma once

#include "view/render/style.h"

/* Uses its shader, and sets all the uniforms but the G-buffer's. Its state is the frame's `ink`. */
bool ink_use_program(Frame *frame, Styling styling, Program *program, Error *error);
