/* Writes a drawing as PDF, with real text in the built-in font, which it embeds. */
#pragma once

#include "view/canvas/canvas.h"

bool pdf_save(const char *path, const Drawing *drawing, Error *error);
